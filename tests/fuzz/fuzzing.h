#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "relicfs/tree/model/error.h"
#include "support/opened.h"

// What the fuzzers share.
namespace relicfs::fuzz {

// Ends the run, with the rule that does not hold.
inline void require(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(rule);
}

// What a tree shows, whatever its entries are called.
inline std::vector<std::string> valuesOf(const test::Opened& file) {
  std::vector<std::string> values;
  for (const auto& [path, seen] : file.withAnnex()) {
    if (seen.kind == Kind::value) values.push_back(seen.content);
  }
  std::ranges::sort(values);
  return values;
}

// Whatever a reader takes must show the same after a write and a read. Null if it is refused as damaged.
inline std::unique_ptr<test::Opened> openAndRewrite(const Format& format, const std::string& bytes) {
  std::unique_ptr<test::Opened> file;
  try {
    test::MemoryInputs inputs(bytes);
    format.detect(inputs);
    file = std::make_unique<test::Opened>(format, bytes);
  } catch (const Damaged&) {
    return nullptr;
  }
  const test::Opened again(format, file->saved());
  require(test::contents(again.withAnnex()) == test::contents(file->withAnnex()),
          "a rewrite shows the same tree");
  require(again.document->report().identical, "a second rewrite changes nothing");
  return file;
}

// Saves text in a value. If it is taken it must survive a write and a read, and no start of it may be
// screened out.
inline void saveAndReread(const Format& format, const test::Opened& file, const Located& value,
                          const std::string& text) {
  const test::Snapshot before = file.withAnnex();
  std::optional<Refused> screened;
  try {
    value.folder->screen(value.name, text.substr(0, text.size() * 2 / 3));
  } catch (const Refused& refusal) {
    screened = refusal;
  }
  Changes changes;
  try {
    value.node->asValue()->write(text, changes);
  } catch (const Refused&) {
    return require(test::contents(file.withAnnex()) == test::contents(before), "a refusal changes nothing");
  }
  require(!screened, "the start of a good text is not refused");
  require(test::unreported(before, file.withAnnex(), changes).empty(), "every change is reported");
  require(valuesOf(test::Opened(format, file.saved())) == valuesOf(file),
          "an edit survives a write and a read");
}

}  // namespace relicfs::fuzz
