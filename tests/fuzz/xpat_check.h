#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "fuzzing.h"
#include "relicfs/formats/xpat.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "support/memory_inputs.h"
#include "support/snapshot.h"

// What the XPAT fuzzers share.
namespace relicfs::xpat::fuzz {

using relicfs::fuzz::require;

inline const std::string sampleText = "<A>one <B>two</B> caf\xC3\xA9</A> <A>three</A>\n";

// A little-endian header, and then `body`.
inline std::string withHeader(const std::string& body) {
  std::string bytes("\1\0\0\0\4\3\2\1\1", 9);
  bytes.resize(512);
  return bytes + body;
}

// The regions of sampleText: two of A, then one of B.
inline std::string sampleRegions() {
  std::string body;
  for (const char pointer : {'\0', '\x1A', '\x1C', '\x27', '\x07', '\x10'})
    body.append(1, pointer).append(3, '\0');
  return withHeader(body);
}

// The text and every set's ranges and description. Walks the whole tree to get them.
inline std::map<std::string, std::string> essence(Document& document) {
  auto tree = test::contents(test::snapshot(document.root()));
  std::erase_if(tree, [](const auto& file) {
    return file.first != "text" && !file.first.ends_with("/ranges") && !file.first.ends_with("/description");
  });
  return tree;
}

// Writes a file if it is there and takes the text, and checks that the changes were reported.
inline void tryWrite(Document& document, const std::string& path, const std::string& bytes) {
  const auto found = resolve(document.root(), path);
  if (!found || found->node->traits().readOnly) return;
  const test::Snapshot before = test::snapshot(document.root());
  Changes changes;
  try {
    found->node->asValue()->write(bytes, changes);
  } catch (const Refused&) {
    require(changes.empty(), "a refused edit reported changes");
  }
  require(test::unreported(before, test::snapshot(document.root()), changes).empty(),
          "a change went unreported");
}

// Checks that a document, saved and read again, shows the same.
inline void requireSurvival(Document& document, test::MemoryInputs& inputs, const OpenOptions& options) {
  Changes ignored;
  inputs.apply(document.save({}, ignored));
  test::MemoryInputs saved(inputs.path(), inputs.files);
  require(essence(*format().open(saved, options)) == essence(document), "it changed in a write and a read");
}

// Opens a source unless it is damaged, edits its text and each set, and checks all that can be.
inline void exercise(test::MemoryInputs inputs, const OpenOptions& options) {
  format().detect(inputs);
  std::unique_ptr<Document> document;
  try {
    document = format().open(inputs, options);
  } catch (const Damaged&) {
    return;
  }
  // A file map can make a text of gigabytes, which is too much to walk.
  const NodePtr text = document->root()->find("text");
  if (text && text->asValue()->size() > 100'000) return;
  Changes ignored;
  require(document->report().identical, "it would not be rewritten byte for byte");
  require(document->save({}, ignored).empty(), "it was saved without an edit");
  tryWrite(*document, "text", "<A>once <B>two</B> more</A> <A>three</A>\n");
  requireSurvival(*document, inputs, options);
  std::size_t turn = 0;
  for (const std::string& set : namesIn(*document->root()->find("regions")->asFolder())) {
    if (++turn > 4) break;
    tryWrite(*document, "regions/" + set + "/ranges", turn % 2 == 0 ? "" : "1 2\n3 4\n5 6\n");
    tryWrite(*document, "regions/" + set + "/description", "<&>\n");
  }
  requireSurvival(*document, inputs, options);
}

}  // namespace relicfs::xpat::fuzz
