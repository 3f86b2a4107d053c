#include "styles.h"

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

template <typename SkipValue>
std::optional<std::vector<Stretch>> readStretches(std::string_view bytes, std::size_t textLength,
                                                  SkipValue skipValue) {
  std::vector<Stretch> stretches;
  std::uint64_t covered = 0;
  while (!bytes.empty()) {
    const auto length = takeNum(bytes);
    const std::string_view start = bytes;
    if (!length || !skipValue(bytes)) return std::nullopt;
    stretches.push_back({*length, start.substr(0, start.size() - bytes.size())});
    covered += *length;
  }
  return covered == textLength ? std::optional(std::move(stretches)) : std::nullopt;
}

bool skipBytes(std::string_view& bytes, std::optional<std::uint32_t> count) {
  if (!count || *count > bytes.size()) return false;
  bytes.remove_prefix(*count);
  return true;
}

// A CharProps that is not understood is left as it is.
bool hasOpaqueCharProps(const Paragraph& paragraph) {
  const std::string* value = paragraph.property(charPropsName);
  return value != nullptr && !readCharProps(*value, paragraph.text.size());
}

void appendStyles(std::vector<Style>& styles, const Paragraph& paragraph) {
  const std::size_t start = styles.size();
  styles.resize(start + paragraph.text.size());
  std::size_t at = start;
  for (const Run& run : paragraph.runs) {
    for (const std::size_t end = at + run.length; at < end; ++at) styles[at].looks = run.looks;
  }
  const std::string* value = paragraph.property(charPropsName);
  const auto stretches = value == nullptr ? std::nullopt : readCharProps(*value, paragraph.text.size());
  at = start;
  for (const Stretch& stretch : stretches.value_or(std::vector<Stretch>())) {
    for (const std::size_t end = at + stretch.length; at < end; ++at) styles[at].properties = stretch.value;
  }
}

std::vector<Style> carryStyles(const Codes& before, const std::vector<Style>& styles, const Codes& after) {
  std::vector<Style> carried;
  carried.reserve(after.size());
  std::size_t done = 0;
  for (const Hunk& hunk : diffCharacters(before, after)) {
    carried.insert(carried.end(), styles.data() + done, styles.data() + hunk.oldStart);
    if (hunk.newLength != 0)
      carried.insert(carried.end(), hunk.newLength, styles[modelFor(hunk, before, after)]);
    done = hunk.oldEnd();
  }
  carried.insert(carried.end(), styles.data() + done, styles.data() + styles.size());
  return carried;
}

// Gives `visit` the start and the length of each longest run of items that have one key.
template <typename Items, typename Key, typename Visit>
void forEachRun(const Items& items, Key key, Visit visit) {
  for (std::size_t start = 0, end = 0; start < items.size(); start = end) {
    while (end < items.size() && key(items[end]) == key(items[start])) ++end;
    visit(key(items[start]), static_cast<std::uint32_t>(end - start));
  }
}

// An empty value removes it. Cedar's writer puts CharSets first and CharProps next.
void setDerivedProperty(Paragraph& paragraph, std::string_view name, std::string value) {
  auto& properties = paragraph.properties;
  const auto isIt = [&](const Property& property) { return property.name == name; };
  if (value.empty()) {
    std::erase_if(properties, isIt);
  } else if (const auto old = std::find_if(properties.rbegin(), properties.rend(), isIt);
             old != properties.rend()) {
    old->value = std::move(value);
  } else {
    const bool second = !properties.empty() && properties.front().name == charSetsName;
    const bool isSets = name == charSetsName;
    properties.insert(
        properties.begin() + (second ? 1 : 0),
        {std::string(name), std::move(value), UINT32_MAX - (isSets ? 0 : 1), isSets ? "" : "CharProps.bin"});
  }
}

void setCodes(Paragraph& paragraph, const Codes& codes) {
  if (codes.size() > greatestLength)
    throw Refused("a node's text has a limit of {} characters", greatestLength);
  paragraph.text.resize(codes.size());
  std::ranges::transform(codes, paragraph.text.begin(),
                         [](char32_t code) { return static_cast<char>(code); });
  std::string sets;
  bool allDefault = true;
  forEachRun(
      codes, [](char32_t code) { return code >> 8; },
      [&](char32_t set, std::uint32_t length) {
        appendNum(sets, length);
        sets += static_cast<char>(set);
        allDefault = allDefault && set == 0;
      });
  setDerivedProperty(paragraph, charSetsName, allDefault ? "" : std::move(sets));
  paragraph.awaitsText = false;
}

void setStyles(Paragraph& paragraph, std::span<const Style> styles, bool withProperties) {
  // Some writers record one plain run for a node without looks. It stays, so that an inverse edit gives the
  // old bytes.
  const bool hasPlainRun = paragraph.hasRuns && paragraph.runs.size() == 1 && !paragraph.hasLooks();
  paragraph.runs.clear();
  forEachRun(
      styles, [](const Style& style) { return style.looks; },
      [&](Looks looks, std::uint32_t length) { paragraph.runs.push_back({looks, length}); });
  if (!paragraph.hasLooks()) {
    paragraph.runs.clear();
    if (hasPlainRun && !paragraph.text.empty())
      paragraph.runs = {{0, static_cast<std::uint32_t>(paragraph.text.size())}};
  }
  paragraph.hasRuns = !paragraph.runs.empty();
  if (!withProperties) return;
  std::string value;
  bool allDefault = true;
  forEachRun(
      styles, [](const Style& style) { return style.properties; },
      [&](std::string_view pairs, std::uint32_t length) {
        appendNum(value, length);
        value += pairs;
        allDefault = allDefault && pairs == noCharProps;
      });
  setDerivedProperty(paragraph, charPropsName, allDefault ? "" : std::move(value));
}

}  // namespace

std::optional<std::vector<Stretch>> readCharSets(std::string_view value, std::size_t textLength) {
  return readStretches(value, textLength, [](std::string_view& bytes) { return skipBytes(bytes, 1); });
}

std::optional<std::vector<Stretch>> readCharProps(std::string_view value, std::size_t textLength) {
  return readStretches(value, textLength, [](std::string_view& bytes) {
    const auto pairs = takeNum(bytes);
    for (std::uint32_t i = 0; pairs && i < 2 * *pairs; ++i) {
      if (!skipBytes(bytes, takeNum(bytes))) return false;
    }
    return pairs.has_value();
  });
}

Codes codesOf(std::string_view text, std::string_view charSets) {
  Codes codes(text.size(), 0);
  std::ranges::transform(text, codes.begin(), [](char byte) { return static_cast<unsigned char>(byte); });
  std::size_t at = 0;
  for (const Stretch& stretch : readCharSets(charSets, text.size()).value_or(std::vector<Stretch>())) {
    const char32_t set = static_cast<unsigned char>(stretch.value[0]);
    for (const std::size_t end = at + stretch.length; at < end; ++at) codes[at] |= set << 8;
  }
  return codes;
}

std::string textOf(const ParagraphView& paragraph, char delimiter) {
  std::string text;
  text.reserve(paragraph.text.size() + 1);
  if (paragraph.property(charSetsName) == nullptr) {
    appendDecoded(text, paragraph.text, delimiter);
  } else {
    for (const char32_t code : codesOf(paragraph)) appendUtf8(text, toUnicode(code, delimiter));
  }
  return text;
}

std::size_t modelFor(const Hunk& hunk, const Codes& before, const Codes& after) {
  const std::size_t next = hunk.oldStart;
  if (hunk.oldLength != 0 || next == 0) return next;
  const bool joinsPrevious = isWordPart(before[next - 1]) && isWordPart(after[hunk.newStart]);
  if (joinsPrevious || next == before.size()) return next - 1;
  const bool joinsNext = isWordPart(before[next]) && isWordPart(after[hunk.newEnd() - 1]);
  return joinsNext || isWordPart(before[next - 1]) ? next : next - 1;
}

std::vector<Style> stylesOf(const Paragraph& paragraph) {
  std::vector<Style> styles;
  appendStyles(styles, paragraph);
  return styles;
}

void setText(Paragraph& paragraph, const Codes& codes, std::span<const Style> styles) {
  const bool opaque = hasOpaqueCharProps(paragraph);
  setCodes(paragraph, codes);
  setStyles(paragraph, styles, !opaque);
}

void rewrite(std::span<const Paragraph> from, std::span<const Codes> texts, std::span<Paragraph> into) {
  const bool styled = std::ranges::any_of(from, [](const Paragraph& paragraph) {
    return !paragraph.text.empty() && (paragraph.hasLooks() || paragraph.property(charPropsName) != nullptr);
  });
  std::vector<Style> styles;
  if (styled) {
    // The border between two nodes counts as a plain space, which is what a join or a split makes of it.
    Codes before;
    Codes after;
    for (const Paragraph& paragraph : from) {
      if (&paragraph != from.data()) before += U' ';
      styles.resize(before.size());
      before += codesOf(paragraph);
      appendStyles(styles, paragraph);
    }
    for (const Codes& text : texts) (after += &text == texts.data() ? U"" : U" ") += text;
    styles = carryStyles(before, styles, after);
  }
  for (std::size_t i = 0, at = 0; i < into.size(); at += texts[i++].size() + 1) {
    setText(into[i], texts[i], styled ? std::span(styles).subspan(at, texts[i].size()) : std::span<Style>());
  }
}

}  // namespace relicfs::tioga
