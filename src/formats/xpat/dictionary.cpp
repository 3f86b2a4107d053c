// Reads a data dictionary.
#include "dictionary.h"

#include "bounds.h"
#include "pointer_file.h"
#include "relicfs/tree/error.h"
#include "relicfs/tree/text.h"

namespace relicfs::xpat {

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

}  // namespace relicfs::xpat
