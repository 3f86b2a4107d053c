// Tells the user which of XPAT's search indexes are stale, and what mends that. We never write those files,
// and XPAT gives wrong answers from them in silence.
#pragma once

#include <string>
#include <vector>

#include "database.h"

namespace relicfs::xpat {

// The sentence for a text that has changed. It ends in the command to run.
std::string rebuildAdvice(const Database& database);
// What the edits since the database was read have left to do, a sentence each. `savedIn` is the folder
// that holds the saved dictionary. `cameWithNewText` says that the text had changed before it was read.
std::vector<std::string> adviceAfterEdits(const Database& database, const std::string& savedIn,
                                          bool cameWithNewText = false);
// The same for what the dates of an unedited database tell of earlier edits.
std::vector<std::string> surveyIndexes(const Database& database);

// The date for a text that is saved: its old one if it is as it was read, and otherwise one that is not its
// ModDate, since that difference is all that makes XPAT warn.
Time dateForText(const Database& database, Time now);

}  // namespace relicfs::xpat
