#include "ranges.h"

#include <fmt/core.h>

#include "bounds.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/table.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

constexpr IntegerRange pointerRange{0, UINT32_MAX};

using Fields = std::span<const std::string_view>;

std::size_t fieldsPerLine(const RangeRules& rules) { return rules.matches ? 1 : 2; }

[[noreturn]] void refuseFields(Fields fields, const RangeRules& rules) {
  throw Refused("it has {} {}, but a line holds {}", fields.size(), fields.size() == 1 ? "field" : "fields",
                rules.matches ? "one byte offset" : "two byte offsets, the first and the last, such as 0 41");
}

Span parseSpan(Fields fields, const RangeRules& rules) {
  const auto first = static_cast<std::uint32_t>(pointerRange.parseWord(fields.front()));
  if (fields.size() != fieldsPerLine(rules)) refuseFields(fields, rules);
  const auto last = static_cast<std::uint32_t>(pointerRange.parseWord(fields.back()));
  const Span span = rules.matches ? Span{first, 0} : Span::fromPointers(first, last);
  const std::uint64_t size = rules.textSize.value_or(bounds::textSize);
  if ((first <= last && last < size) || (rules.excuses && rules.excuses(span))) return span;
  if (last < first)
    throw Refused("the range {} {} is reversed; its first byte must not come after its last", first, last);
  if (!rules.textSize) throw Refused("byte {} is past the end of any text; the limit is {}", last, size - 1);
  throw Refused("byte {} is past the end of the text, which has {} bytes, counted from 0", last, size);
}

}  // namespace

std::string showRanges(const Members& members, bool matches) {
  std::string text;
  text.reserve(inMemory(shownRangesSize(members, matches)));
  members.forEach([&](Slot slot) {
    const Span span = members.spans.at(slot);
    text += std::to_string(span.start);
    if (!matches) (text += ' ') += std::to_string(span.last());
    text += '\n';
  });
  return text;
}

std::uint64_t shownRangesSize(const Members& members, bool matches) {
  return members.spans.digits(!matches) + members.spans.liveCount() * (matches ? 1 : 2);
}

std::vector<Span> parseRanges(std::string_view bytes, const RangeRules& rules) {
  std::vector<Span> spans;
  forEachRow(parseText(bytes), [&](Fields fields) {
    if (spans.size() == rules.most)
      throw Refused("the limit is {} regions in all sets together", bounds::regions);
    spans.push_back(parseSpan(fields, rules));
  });
  if (nestingOf(spans) > bounds::nesting)
    throw Refused("the regions nest {} deep; the limit is {}", nestingOf(spans), bounds::nesting);
  return spans;
}

void screenRanges(std::string_view start, const RangeRules& rules) {
  const std::string complete = parseCompleteLines(start);
  forEachRow(complete, [&](Fields fields) { parseSpan(fields, rules); });
  const std::string text = parseValueStart(start);
  if (text.size() <= complete.size()) return;
  const std::string lastLine =
      std::string(std::ranges::count(complete, '\n'), '\n') + text.substr(complete.size());
  forEachRow(lastLine, [&](Fields fields) {
    for (const std::string_view field : fields.first(fields.size() - 1)) pointerRange.parseWord(field);
    pointerRange.screen(fields.back());
    if (fields.size() > fieldsPerLine(rules)) refuseFields(fields, rules);
  });
}

bool isFlat(const std::vector<Span>& spans) {
  std::uint32_t reached = 0;
  for (const Span span : spans) {
    if (span.end <= span.start || span.start < reached) return false;
    reached = span.end;
  }
  return true;
}

}  // namespace relicfs::xpat
