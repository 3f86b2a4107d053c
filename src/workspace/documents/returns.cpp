#include "returns.h"

namespace relicfs {
namespace {

std::optional<Image> versionWithText(Surroundings& around, OpenDocument& document, const Digest& text) {
  const Settings& settings = around.settings;
  if (!settings.keepsHistory || !settings.output.empty() || !document.unsaved().areAllOfText())
    return std::nullopt;
  History& history = around.pastVersions;
  const auto version = history.findByText(document.path(), text);
  if (!version) return std::nullopt;
  // What another program has left is not in the history until we save over it.
  if (version->time < document.unsaved().earlierTexts().begunAt() &&
      !history.hasBeen(document.path(), document.imageAsOpened().value().digest(), version->number))
    return std::nullopt;
  return history.imageOf(document.path(), version->number);
}

}  // namespace

void rememberState(OpenDocument& document) {
  UnsavedEdits& unsaved = document.unsaved();
  if (!unsaved.earlierTexts().hasBegun()) return;
  Document& content = document.content();
  // Only a source that holds its own versions changes by being saved.
  Changes none;
  unsaved.plan(content, none);
  unsaved.earlierTexts().remember(digestOf(content.view(textView)->read()), content.memory());
}

std::optional<Image> stateBeforeLastText(OpenDocument& document) {
  const EarlierTexts& earlier = document.unsaved().earlierTexts();
  const auto newest = earlier.newest();
  return newest ? earlier.find(*newest) : std::nullopt;
}

std::optional<Image> stateWithText(Surroundings& around, OpenDocument& document, std::string_view text) {
  const EarlierTexts& earlier = document.unsaved().earlierTexts();
  // An empty text is mostly the first half of a save, and the second must find the document as it was.
  if (!earlier.hasBegun() || text.empty()) return std::nullopt;
  const Digest digest = digestOf(text);
  if (earlier.newest() == digest) return std::nullopt;
  try {
    std::optional<Image> image = earlier.find(digest);
    return image ? image : versionWithText(around, document, digest);
  } catch (const std::runtime_error&) {
    // The text is then saved like any other, and that save says what is wrong with the history.
    return std::nullopt;
  }
}

}  // namespace relicfs
