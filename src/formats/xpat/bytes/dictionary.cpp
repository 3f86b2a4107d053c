#include "dictionary.h"

#include <fmt/core.h>

#include "../bounds.h"
#include "pointer_file.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/tree/error.h"
#include "relicfs/tree/text.h"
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

std::vector<TextFile> Dictionary::textFiles() const {
  std::vector<TextFile> files;
  for (const Tagged::Element* file : tagged_.all(database_, "Text/Files/File")) {
    files.push_back({tagged_.value(tagged_.first(file, "SysName")),
                     tagged_.number(tagged_.first(file, "Offset")).value_or(0)});
  }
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
