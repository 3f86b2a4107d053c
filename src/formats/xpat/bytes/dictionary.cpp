#include "dictionary.h"

#include <fmt/core.h>

#include "../bounds.h"
#include "pointer_file.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "splicer.h"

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
        <SysName>{text}</SysName>
        <ModDate>{date}</ModDate>
        <Offset>0</Offset>
      </File>
    </Files>
  </Text>

  <Indices>

    <Index>
      <Name></Name>
      <File>
        <SysName>{index}</SysName>
        <ModDate>{date}</ModDate>
        <Offset>0</Offset>
      </File>
      <IndexPoints>
        <IndexPt> &ISO_printable.</IndexPt>
        <IndexPt>&newline.&ISO_printable.</IndexPt>
        <IndexPt>&gt.&ISO_printable.</IndexPt>
        <IndexPt>&ISO_printable.&lt.</IndexPt>
      </IndexPoints>
      <Mappings>
        <Map><From></From><To></To></Map>{mappings}
        <StopWords></StopWords>
      </Mappings>
      <IntegrityCheck>0</IntegrityCheck>
    </Index>
  </Indices>

  <Regions>
  </Regions>
</DB>
)";

// Makes a search blind to the case of A to Z, and to ASCII punctuation other than the `<` and `/` of tags.
std::string usualMappings() {
  const Tagged plain(makeBlob({}));
  std::string lines;
  const auto map = [&](char from, char to) {
    lines += fmt::format("\n        <Map><From>{}</From><To>{}</To></Map>", plain.escape({&from, 1}), to);
  };
  for (const char blank : {'\b', '\t', '\n', '\r'}) map(blank, ' ');
  for (char c = '!'; c <= '~'; ++c) {
    if (c >= 'A' && c <= 'Z') map(c, static_cast<char>(c | 0x20));
    if (!isWordPart(c) && c != '<' && c != '/') map(c, ' ');
  }
  // XPAT drops these bytes unless they are mapped, and they tell the letters of UTF-8 apart.
  for (int byte = 0x80; byte <= 0x9F; ++byte)
    lines += fmt::format("\n        <Map><From>\\{0:o}</From><To>\\{0:o}</To></Map>", byte);
  return lines;
}

void spliceEntry(Splicer& splicer, const Tagged& tagged, const Tagged::Element* region, const Entry& old,
                 const Entry& entry) {
  if (entry.name != old.name || entry.isNameEscaped != old.isNameEscaped)
    splicer.setContent(region, "Name", tagged.spellLiteral(entry.name));
  if (entry.description != old.description)
    splicer.setContent(region, "Desc", tagged.escape(entry.description), tagged.first(region, "Name"));
  if (entry.count != old.count) splicer.setNumber(region, "Count", std::to_string(entry.count));
  if (entry.offset != old.offset)
    splicer.setNumber(tagged.first(region, "File"), "Offset", std::to_string(entry.offset));
}

}  // namespace

Dictionary::Dictionary(BlobPtr file)
    : tagged_(std::move(file)), database_(tagged_.first(tagged_.top(), "DB")) {
  if (database_ == nullptr) throw Damaged("it has neither the header of a region file nor a <DB> element");
  regions_ = tagged_.all(database_, "Regions/Region");
  if (regions_.empty() && tagged_.first(database_, "Text") == nullptr)
    throw Damaged("its <DB> element at byte {} holds neither <Text> nor any <Region>", database_->open);
  if (regions_.size() > bounds::sets)
    throw Damaged("it lists {} sets; the limit is {}", regions_.size(), bounds::sets);
  for (const Tagged::Element* region : regions_) entries_.push_back(readEntry(region));
}

Entry Dictionary::readEntry(const Tagged::Element* region) const {
  Entry entry{.name = tagged_.value(tagged_.first(region, "Name")),
              .description = tagged_.value(tagged_.first(region, "Desc")),
              .file = tagged_.value(tagged_.first(region, "File/SysName")),
              .origin = entries_.size()};
  entry.isNameEscaped = entry.name != tagged_.literal(tagged_.first(region, "Name"));
  const auto damaged = [&](const std::string& cause) {
    return Damaged("the set {} in line {} {}", excerpt(entry.name), tagged_.lineOf(*region), cause);
  };
  const auto number = [&](const Tagged::Element* element, std::string_view tag) {
    if (const auto parsed = tagged_.number(element)) return *parsed;
    throw damaged(
        fmt::format("has the {} {}, which is not a number", tag, excerpt(tagged_.content(element))));
  };
  const Tagged::Element* offset = tagged_.first(region, "File/Offset");
  if (!trim(tagged_.content(offset)).empty()) entry.offset = number(offset, "Offset");
  entry.count = number(tagged_.first(region, "Count"), "Count");
  if (entry.offset % pointerSize != 0)
    throw damaged(fmt::format("has the Offset {}, which is inside a pointer", entry.offset));
  if (entry.count / 2 > bounds::regions)
    throw damaged(fmt::format("has the Count {}; the limit is {} regions", entry.count, bounds::regions));
  return entry;
}

bool Dictionary::has(std::size_t entry, std::string_view path) const {
  return tagged_.first(regions_[entry], path) != nullptr;
}

bool Dictionary::holdsPairs(std::size_t entry) const {
  const std::string_view type = trim(tagged_.content(tagged_.first(regions_[entry], "Type")));
  return type.empty() || type == "pairs";
}

std::vector<RecordedFile> Dictionary::filesAt(const Tagged::Element* from, std::string_view path) const {
  std::vector<RecordedFile> files;
  for (const Tagged::Element* file : tagged_.all(from, path)) {
    files.push_back({tagged_.value(tagged_.first(file, "SysName")),
                     tagged_.number(tagged_.first(file, "Offset")).value_or(0),
                     tagged_.number(tagged_.first(file, "ModDate"))});
  }
  return files;
}

std::set<std::string> Dictionary::escapedNames() const {
  std::set<std::string> names;
  for (const auto& elements : {tagged_.all(database_, "Regions/Region/Name"), tagged_.anywhere("SysName")}) {
    for (const Tagged::Element* name : elements) {
      if (tagged_.literal(name) != tagged_.value(name)) names.insert(tagged_.literal(name));
    }
  }
  return names;
}

std::vector<RecordedFile> Dictionary::textFiles() const {
  std::vector<RecordedFile> files = filesAt("Text/Files/File");
  if (files.size() > bounds::textFiles)
    throw Damaged("its text is made of {} files; the limit is {}", files.size(), bounds::textFiles);
  return files;
}

std::optional<ManyFiles> Dictionary::manyFiles() const {
  const Tagged::Element* files = tagged_.first(database_, "Text/MfsFiles");
  if (files == nullptr) return std::nullopt;
  ManyFiles many{.map = tagged_.value(tagged_.first(files, "FileMap"))};
  for (const Tagged::Element* folder : tagged_.all(files, "FilterChain/FileGroup/MfsDir"))
    many.folders.push_back(tagged_.value(folder));
  for (const Tagged::Element* view : tagged_.all(files, "FilterChain/SearchView"))
    many.filtered = many.filtered || trim(tagged_.content(view)) != "meta";
  return many;
}

std::string Dictionary::rewrite(const std::vector<Entry>& entries, std::int64_t date) const {
  Splicer splicer(tagged_);
  std::vector<bool> kept(entries_.size());
  std::string added;
  for (const Entry& entry : entries) {
    if (entry.origin) {
      kept[*entry.origin] = true;
      spliceEntry(splicer, tagged_, regions_[*entry.origin], entries_[*entry.origin], entry);
      continue;
    }
    added +=
        '\n' + fmt::format(regionPattern, tagged_.spellLiteral(entry.name), tagged_.escape(entry.description),
                           tagged_.spellLiteral(entry.file), date, entry.offset, entry.count);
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

std::string makeDictionary(std::string_view textPath, std::string_view indexPath, std::int64_t date) {
  return fmt::format(dictionaryPattern, fmt::arg("text", textPath), fmt::arg("index", indexPath),
                     fmt::arg("date", date), fmt::arg("mappings", usualMappings()));
}

}  // namespace relicfs::xpat
