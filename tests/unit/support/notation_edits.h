// Judges saves whose truth is known for a format whose text is in the notation. What a line hides is its
// object.
#pragma once

#include "known_edits.h"
#include "notation_laws.h"
#include "relicfs/tree/notation/notation.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::test {

// A list in which only the strings tell the entries apart.
struct StringList {
  // The lines above the entries, and what each has before its string.
  std::string head;
  std::string lead;
  // The list's folder in the tree.
  std::string path;
};

inline void judgeList(Tally& tally, const Format& format, const StringList& list, const Lines& before,
                      const Recipe& recipe, unsigned seed) {
  const auto spelt = [&](const Lines& lines) {
    std::string text = list.head;
    for (const std::string& line : lines) {
      text += list.lead;
      appendQuoted(text, line);
      text += '\n';
    }
    return text;
  };
  Opened file(format, packedText(format, spelt(before)));
  const auto objects = [&] {
    std::vector<NodeId> ids;
    const FolderPtr folder = file.folder(list.path);
    for (const std::string& name : namesIn(*folder)) {
      if (folder->isOrdered(name)) ids.push_back(folder->find(name)->id());
    }
    return ids;
  };
  std::map<NodeId, std::size_t> lineOf;
  for (const NodeId& id : objects()) lineOf.emplace(id, lineOf.size());
  const KnownEdit edit(before, recipe, seed);
  file.write(textPath, spelt(edit.lines));
  Origins found;
  for (const NodeId& id : objects())
    found.push_back(lineOf.contains(id) ? std::optional(lineOf.at(id)) : std::nullopt);
  tally.add(recipe.name, before, edit, found);
}

inline void judgeGeneratedList(const Format& format, const StringList& list) {
  Tally tally;
  unsigned seed = 0;
  for (const Recipe& recipe : recipes()) {
    ++seed;
    judgeList(tally, format, list, repetitiveLines(1200, true, seed), recipe, seed);
  }
  tally.expectGood(16'000);
}

// The strings are the lines of the texts of real files.
inline void judgeCorpusList(const Format& format, const StringList& list, const std::string& corpus) {
  Lines before;
  for (const auto& [path, bytes] : soundFiles(format, corpus)) {
    for (const std::string& line : linesOf(Opened(format, bytes).read(textPath))) {
      if (isAscii(line) && before.size() < 3000) before.emplace_back(trim(line));
    }
  }
  Tally tally;
  unsigned seed = 0;
  for (const Recipe& recipe : recipes()) judgeList(tally, format, list, before, recipe, ++seed);
  tally.expectGood(1000);
}

}  // namespace relicfs::test
