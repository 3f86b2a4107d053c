#include "separators.h"

#include <algorithm>
#include <span>
#include <unordered_map>
#include <unordered_set>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

constexpr std::string_view separators = ",;|";

[[noreturn]] void refuseSeparator(const Row& row, char separator) {
  throw Refused("line {}: its fields are parted by {}; save the table with tabs between them", row.line,
                separator == ' ' ? "spaces" : fmt::format("\"{}\"", separator));
}

// Adds a text without all that an export might put between or around fields.
void appendBare(std::string& bare, std::string_view text) {
  std::ranges::copy_if(text, std::back_inserter(bare), [](char c) {
    return c != ' ' && c != '"' && c != '\\' && separators.find(c) == std::string_view::npos;
  });
}

std::uint64_t bareHashOf(std::span<const std::string> texts) {
  std::string bare;
  for (const std::string& text : texts) appendBare(bare, text);
  return fingerprintOf(bare);
}

// Knows a line that is made of several of the old fields.
class OldFields {
 public:
  explicit OldFields(const std::vector<Texts>& old) {
    for (const Texts& row : old) {
      if (std::ranges::count(row, "") + 1 < std::ssize(row)) rows_.insert(bareHashOf(row));
      for (const std::string& field : row) {
        whole_.insert(fingerprintOf(field));
        isLater_[bareHashOf({&field, 1})] |= &field != row.data();
      }
    }
    isLater_.erase(fingerprintOf(""));
  }

  // What parts them, or 0.
  char separatorIn(const std::string& line) const {
    if (whole_.contains(fingerprintOf(line))) return 0;
    for (const std::string_view separator : {",", ";", "|", "  "}) {
      if (holdsFields(line, separator)) return separator[0];
    }
    if (!rows_.contains(bareHashOf({&line, 1}))) return 0;
    const std::size_t at = line.find_first_of(separators);
    return at != std::string::npos ? line[at] : line.find(' ') != std::string::npos ? ' ' : '\0';
  }

 private:
  bool holdsFields(std::string_view line, std::string_view separator) const {
    std::size_t found = 0;
    bool hasLater = false;
    for (std::size_t start = 0, end = 0; start < line.size(); start = end + separator.size()) {
      end = std::min(line.find(separator, start), line.size());
      std::string bare;
      appendBare(bare, line.substr(start, end - start));
      const auto field = isLater_.find(fingerprintOf(bare));
      if (field == isLater_.end()) continue;
      ++found;
      hasLater = hasLater || field->second;
    }
    return found >= 2 && hasLater;
  }

  std::unordered_set<std::uint64_t> rows_;
  std::unordered_set<std::uint64_t> whole_;
  // By field, whether it stands anywhere but first in a row.
  std::unordered_map<std::uint64_t, bool> isLater_;
};

// A new table has no old fields to go by. Prose has a space after its commas, and not the same number in each
// line.
void refuseInImport(const std::vector<Row>& saved) {
  for (const char separator : separators) {
    const auto count = std::ranges::count(saved.front()[0], separator);
    const auto isExported = [&](const Row& row) {
      const std::string_view line = row[0];
      const bool fits = line.find('"') != std::string_view::npos
                            ? line.find(separator) != std::string_view::npos
                            : std::ranges::count(line, separator) == count;
      return line.empty() || fits;
    };
    const bool isProse = saved.front()[0].find(std::string{separator, ' '}) != std::string_view::npos;
    if (count == 0 || isProse || saved.size() < 2 || !std::ranges::all_of(saved, isExported)) continue;
    throw Refused(
        "line 1: its fields are parted by \"{}\"; save the table with tabs between them, or end this line "
        "with a "
        "tab if it is one field",
        separator);
  }
}

}  // namespace

void refuseOtherSeparators(const std::vector<Texts>& old, const std::vector<Row>& saved) {
  const auto tabbed = std::ranges::count_if(saved, [](const Row& row) { return row.fields.size() > 1; });
  if (2 * tabbed >= std::ssize(saved)) return;
  if (tabbed == 0 && old.size() == 1 && old.front() == Texts{""}) return refuseInImport(saved);
  if (std::ranges::all_of(old, [](const Texts& row) { return row.size() == 1; })) return;
  const OldFields fields(old);
  // A writer may join the fields of a few rows on purpose.
  const Row* first = nullptr;
  std::ptrdiff_t joined = 0;
  for (const Row& row : saved) {
    if (row.fields.size() > 1 || fields.separatorIn(row.fields[0]) == 0) continue;
    if (first == nullptr) first = &row;
    if (++joined > tabbed) refuseSeparator(*first, fields.separatorIn(first->fields[0]));
  }
}

}  // namespace relicfs::zigzag
