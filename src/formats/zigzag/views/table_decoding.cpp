#include "table_decoding.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "fields.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// Gives `visit` each field that starts with a backslash.
template <typename Visit>
void forEachEscapedField(std::string_view text, const Visit& visit) {
  for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at + 1)) {
    if (at == 0 || text[at - 1] == '\t' || text[at - 1] == '\n')
      visit(text.substr(at, text.find_first_of("\t\n\r", at) - at));
  }
}

// Miller knows no mark, and doubles its backslash. That is told from an edit by the old table: no field has
// its mark any more, and some have come back with two backslashes.
void undoubleMarks(std::string& text, std::string_view old) {
  std::unordered_set<std::string_view> oldFields;
  forEachEscapedField(old, [&](std::string_view field) { oldFields.insert(field); });
  std::vector<std::size_t> doubled;
  bool hasMark = false;
  std::string_view unclear;
  forEachEscapedField(oldFields.empty() ? std::string_view() : text, [&](std::string_view field) {
    hasMark = hasMark || needsMark(field.substr(1));
    if (!field.starts_with("\\\\") || !needsMark(field.substr(2)) || !oldFields.contains(field.substr(1)))
      return;
    // If one cell has the backslash as text and another has not, they can no longer be told apart.
    if (oldFields.contains(field)) unclear = field;
    doubled.push_back(static_cast<std::size_t>(field.data() - text.data()));
  });
  if (hasMark || doubled.empty()) return;
  if (!unclear.empty() && std::ranges::count_if(doubled, [&](std::size_t at) {
                            return std::string_view(text).substr(at).starts_with(unclear);
                          }) > 1) {
    throw Refused(
        "line {}: {} may have had its backslash doubled, as Miller does; use a tool that leaves backslashes "
        "alone",
        std::count(std::string_view(text).begin(), unclear.begin(), '\n') + 1, excerpt(unclear));
  }
  if (!unclear.empty()) return;
  std::size_t kept = 0;
  for (std::size_t at = 0, next = 0; at < text.size(); ++at) {
    if (next < doubled.size() && doubled[next] == at) {
      ++next;
    } else {
      text[kept++] = text[at];
    }
  }
  text.resize(kept);
}

std::vector<std::string_view> firstFieldsOf(std::string_view text) {
  std::vector<std::string_view> fields;
  for (std::string_view line = takeUntil(text, '\n'); !line.empty();) fields.push_back(takeUntil(line, '\t'));
  return fields;
}

// Miller takes the first row for headings. It doubles each backslash there, and numbers those that repeat.
void refuseRespeltHeadings(std::string_view text, std::string_view old) {
  const std::vector<std::string_view> fields = firstFieldsOf(text);
  const std::unordered_set<std::string_view> saved(fields.begin(), fields.end());
  const std::vector<std::string_view> oldFields = firstFieldsOf(old);
  const std::unordered_set<std::string_view> had(oldFields.begin(), oldFields.end());
  std::unordered_map<std::string_view, std::size_t> uses;
  std::string found;
  for (const std::string_view field : oldFields) {
    std::string respelt;
    for (const char c : field) respelt.append(c == '\\' ? 2 : 1, c);
    const std::size_t use = ++uses[field];
    if (use > 1) respelt += '_' + std::to_string(use);
    if (respelt == field) continue;
    if (use == 1 && saved.contains(field) && !needsMark(field.substr(1))) return;
    if (saved.contains(respelt) && !had.contains(respelt)) found = respelt;
  }
  if (found.empty()) return;
  throw Refused(
      "line 1: {} is how Miller changes a heading; run it with -N, or if you mean this text, write it in "
      "cells/",
      excerpt(found));
}

}  // namespace

std::string decodeTable(std::string_view bytes, std::string_view old) {
  std::string text = parseText(bytes, old);
  undoubleMarks(text, old);
  refuseRespeltHeadings(text, old);
  return text;
}

}  // namespace relicfs::zigzag
