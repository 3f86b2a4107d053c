// Writes a data dictionary, as changes to the bytes that were read.
#include <fmt/core.h>

#include <algorithm>

#include "dictionary.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/tree/text.h"

namespace relicfs::xpat {
namespace {

constexpr std::string_view regionPattern = R"(
    <Region>
      <Name>{}</Name>
      <Desc>{}</Desc>
      <File>
        <SysName>{}</SysName>
        <ModDate>{}</ModDate>
        <Offset>{}</Offset>
      </File>
      <Count>{}</Count>
      <Type>pairs</Type>
    </Region>)";

constexpr std::string_view dictionaryPattern = R"(<DB>

  <Text>
    <Files>
      <File>
        <SysName>{}</SysName>
        <ModDate>{}</ModDate>
        <Offset>0</Offset>
      </File>
    </Files>
  </Text>

  <Indices>
  </Indices>

  <Regions>
  </Regions>
</DB>
)";

// Collects changes to a tagged text.
class Splicer {
 public:
  using Element = Tagged::Element;

  explicit Splicer(const Tagged& tagged) : tagged_(tagged) {}

  // Gives `parent`'s child a new content. One that is not there is added after `previous`, or else last.
  void setText(const Element* parent, std::string_view tag, std::string_view value,
               const Element* previous = nullptr) {
    if (const Element* child = tagged_.first(parent, tag))
      return splices_.push_back({child->contentStart, child->contentEnd, tagged_.escape(value)});
    const std::size_t at = previous != nullptr ? previous->end : endOfContent(*parent);
    splices_.push_back({at, at, fmt::format("<{0}>{1}</{0}>", tag, tagged_.escape(value))});
  }

  // The same for a number, which keeps the white space around it.
  void setNumber(const Element* parent, std::string_view tag, const std::string& digits) {
    const std::string_view old = trim(tagged_.content(tagged_.first(parent, tag)));
    if (old.empty()) return setText(parent, tag, digits);
    const std::size_t at = old.data() - tagged_.bytes().data();
    splices_.push_back({at, at + old.size(), digits});
  }

  // Takes out an element and the white space before it.
  void remove(const Element& element) { splices_.push_back({beforeSpace(element.open), element.end, {}}); }

  // Adds lines after `previous`, or else last in `parent`, with the line ends that the text has.
  void addLines(const Element& parent, const Element* previous, std::string_view lines) {
    const bool withReturns = tagged_.bytes().find("\r\n") != std::string_view::npos;
    const std::size_t at = previous != nullptr ? previous->end : endOfContent(parent);
    std::string text;
    for (const char c : lines) {
      if (c == '\n' && withReturns) text += '\r';
      text += c;
    }
    splices_.push_back({at, at, std::move(text)});
  }

  std::string result() {
    std::ranges::stable_sort(splices_, {},
                             [](const Splice& splice) { return std::pair(splice.start, splice.end); });
    std::string bytes;
    std::size_t done = 0;
    for (const Splice& splice : splices_) {
      bytes.append(tagged_.bytes().substr(done, splice.start - done)).append(splice.text);
      done = splice.end;
    }
    return bytes += tagged_.bytes().substr(done);
  }

 private:
  struct Splice {
    std::size_t start;
    std::size_t end;
    std::string text;
  };

  std::size_t beforeSpace(std::size_t at) const {
    return tagged_.bytes().substr(0, at).find_last_not_of(" \t\r\n") + 1;
  }
  std::size_t endOfContent(const Element& element) const { return beforeSpace(element.contentEnd); }

  const Tagged& tagged_;
  std::vector<Splice> splices_;
};

void spliceEntry(Splicer& splicer, const Tagged& tagged, const Tagged::Element* region, const Entry& old,
                 const Entry& entry) {
  if (entry.name != old.name) splicer.setText(region, "Name", entry.name);
  if (entry.description != old.description)
    splicer.setText(region, "Desc", entry.description, tagged.first(region, "Name"));
  if (entry.count != old.count) splicer.setNumber(region, "Count", std::to_string(entry.count));
  if (entry.offset != old.offset)
    splicer.setNumber(tagged.first(region, "File"), "Offset", std::to_string(entry.offset));
}

}  // namespace

std::string Dictionary::rewrite(const std::vector<Entry>& entries, std::optional<std::int64_t> textDate,
                                std::int64_t date) const {
  Splicer splicer(tagged_);
  if (textDate)
    splicer.setNumber(tagged_.first(database_, "Text/Files/File"), "ModDate", std::to_string(*textDate));
  std::vector<bool> kept(entries_.size());
  std::string added;
  for (const Entry& entry : entries) {
    if (entry.origin) {
      kept[*entry.origin] = true;
      spliceEntry(splicer, tagged_, regions_[*entry.origin], entries_[*entry.origin], entry);
      continue;
    }
    added += '\n' + fmt::format(regionPattern, tagged_.escape(entry.name), tagged_.escape(entry.description),
                                tagged_.escape(entry.file), date, entry.offset, entry.count);
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (!kept[i]) splicer.remove(*regions_[i]);
  }
  if (added.empty()) return splicer.result();
  if (const auto lists = tagged_.all(database_, "Regions"); !lists.empty()) {
    splicer.addLines(*lists.back(), nullptr, added);
  } else {
    splicer.addLines(*database_, tagged_.first(database_, "Indices"),
                     "\n\n  <Regions>" + added + "\n  </Regions>");
  }
  return splicer.result();
}

std::string makeDictionary(std::string_view textPath, std::int64_t date) {
  return fmt::format(dictionaryPattern, Tagged(makeBlob({})).escape(textPath), date);
}

}  // namespace relicfs::xpat
