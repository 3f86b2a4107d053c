#include "writer.h"

#include <algorithm>

#include "../indexes.h"

#include "relicfs/store/bytes.h"

namespace relicfs::xpat {
namespace {

std::string encodeSet(const Members& members, Layout layout) {
  std::string bytes;
  bytes.reserve(members.spans.liveCount() * layout.spanSize());
  members.forEach([&](Slot slot) { appendSpan(bytes, layout, members.spans.at(slot)); });
  return bytes;
}

}  // namespace

Writer::Writer(Database& database) : database_(database) {}

std::vector<Entry> Writer::entries() const {
  std::vector<Entry> all;
  all.reserve(database_.sets.size());
  for (const Set& set : database_.sets)
    all.emplace_back(set.entry).description = set.description.value_or("");
  return all;
}

std::vector<Piece> Writer::layOut(std::size_t index, std::vector<Entry>& entries) const {
  const RegionFile& file = database_.files[index];
  std::vector<Piece> pieces{{file.original, 0, headerSize}};
  std::uint64_t read = 0;
  std::uint64_t written = 0;
  const auto keepUntil = [&](std::uint64_t end) {
    if (end <= read) return;
    pieces.push_back({file.original, headerSize + read, end - read});
    written += end - std::exchange(read, end);
  };
  const auto place = [&](SetIndex set) {
    if (!database_.sets[set].present) return;
    const Members& members = *database_.sets[set].members;
    Entry& entry = entries[set];
    entry.offset = written;
    if (entry.count / 2 != members.spans.liveCount()) entry.count = 2 * members.spans.liveCount();
    written += pieces.emplace_back(makePiece(encodeSet(members, file.layout))).length;
  };
  for (const RegionFile::Run& run : file.runs) {
    keepUntil(run.offset);
    // An empty set that points into another stays where it points, for as long as it is empty.
    const bool floats = run.offset < read && database_.sets[run.set].members->spans.liveCount() == 0;
    place(run.set);
    if (floats) entries[run.set].offset = std::min(run.offset, written);
    read = std::max(read, run.offset + run.length);
  }
  // What follows the last set may belong to another dictionary, so new sets go after its whole pointers.
  const std::uint64_t body = file.original->size() - headerSize;
  keepUntil(body - body % pointerSize);
  for (SetIndex set = 0; set < database_.sets.size(); ++set) {
    if (database_.dictionary && !database_.sets[set].entry.origin && database_.sets[set].file == index)
      place(set);
  }
  keepUntil(body);
  return pieces;
}

std::string Writer::writeDictionary(std::vector<Entry> entries) const {
  std::vector<Entry> present;
  for (SetIndex set = 0; set < entries.size(); ++set) {
    if (database_.sets[set].present) present.push_back(std::move(entries[set]));
  }
  return database_.dictionary->rewrite(present, date_.value_or(0));
}

SavePlan Writer::save(Time now) {
  if (!date_) date_ = std::chrono::floor<std::chrono::seconds>(now).time_since_epoch().count();
  SavePlan plan;
  if (savedText_ != database_.textVersion) {
    plan.push_back({.path = database_.textPath,
                    .content = database_.text->pieces(),
                    .modified = dateForText(database_, now)});
  }
  std::vector<Entry> all = entries();
  std::vector<std::pair<RegionFile*, std::size_t>> rewritten;
  for (std::size_t index = 0; index < database_.files.size(); ++index) {
    RegionFile& file = database_.files[index];
    const auto isInFile = [index](const Set& set) { return set.present && set.file == index; };
    // A file that the dictionary no longer names is left as it is.
    if (!file.lock.empty() || std::ranges::none_of(database_.sets, isInFile)) continue;
    std::vector<Piece> content = layOut(index, all);
    if (sameBytes(content, file.saved)) continue;
    rewritten.emplace_back(&file, plan.size());
    plan.push_back({.path = file.path, .content = std::move(content)});
  }
  if (database_.dictionary) {
    std::string bytes = writeDictionary(std::move(all));
    if (bytes != (savedDictionary_ ? *savedDictionary_ : database_.dictionary->bytes())) {
      plan.push_back({.content = {makePiece(bytes)}});
      savedDictionary_ = std::move(bytes);
    }
  }
  for (const auto& [file, change] : rewritten) file->saved = plan[change].content;
  savedText_ = database_.textVersion;
  return plan;
}

bool Writer::reproducesSource() const {
  std::vector<Entry> all = entries();
  for (std::size_t index = 0; index < database_.files.size(); ++index) {
    const RegionFile& file = database_.files[index];
    const auto isAsRead = [&](const RegionFile::Run& run) {
      return encodeSet(*database_.sets[run.set].members, file.layout) ==
             file.original->read(headerSize + run.offset, inMemory(run.length));
    };
    const bool same = file.overlaps ? std::ranges::all_of(file.runs, isAsRead)
                                    : sameBytes(layOut(index, all), piecesOf(file.original));
    if (!same) return false;
  }
  return !database_.dictionary || writeDictionary(std::move(all)) == database_.dictionary->bytes();
}

}  // namespace relicfs::xpat
