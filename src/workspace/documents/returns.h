// Finds the earlier state of a document that a saved text stands for: one that had exactly that text, with
// nothing but edits of the whole text since. It looks in memory first, and then in the history.
#pragma once

#include "open_document.h"

namespace relicfs {

// Call it before an edit of the whole text.
void rememberState(OpenDocument& document);
// The state that was remembered last.
std::optional<Image> stateBeforeLastText(OpenDocument& document);
// None if the text is new, or is that of the state that was remembered last.
std::optional<Image> stateWithText(Surroundings& around, OpenDocument& document, std::string_view text);

}  // namespace relicfs
