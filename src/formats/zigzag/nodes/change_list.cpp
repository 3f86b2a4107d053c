#include "change_list.h"

#include <fmt/core.h>

#include <algorithm>

#include "../bytes/encoding.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// What a save put in a slot.
struct Setting {
  Cell cell;
  Slot slot;
  Cell neighbour;
  // For content, its record's place in the list of them.
  std::uint32_t record;
};

std::string listNewCells(const Space& space, Version version) {
  const Cell first = version == 0 ? homeCell : space.saves[version - 1].nextFree;
  const Cell end = space.saves[version].nextFree;
  if (first == end) return {};
  return first + 1 == end ? fmt::format("{}\tnew\n", first) : fmt::format("{}-{}\tnew\n", first, end - 1);
}

}  // namespace

std::string listChanges(Space& space, Version version) {
  std::vector<Setting> settings;
  // These point into CONTENT's bytes, which stay in memory.
  std::vector<Record> records;
  for (const SavedRun& run : space.saves[version].runs) {
    forEachSetting(space, run, [&](Place place, Cell neighbour, const Record& record, std::uint64_t) {
      settings.push_back({place.cell, place.slot, neighbour, static_cast<std::uint32_t>(records.size())});
      if (place.slot == contentSlot) records.push_back(record);
    });
  }
  const auto precedes = [&](const Setting& a, const Setting& b) {
    return a.cell != b.cell ? space.names.precedes(a.cell, b.cell) : a.slot < b.slot;
  };
  std::ranges::stable_sort(settings, precedes);

  std::string text = listNewCells(space, version);
  for (auto setting = settings.begin(); setting != settings.end(); ++setting) {
    if (setting + 1 != settings.end() && !precedes(*setting, setting[1])) continue;
    text += space.names.idName(setting->cell);
    if (setting->slot == contentSlot) {
      const Record& record = records[setting->record];
      text += record.tag == Tag::span ? "\tspan\t" : "\ttext\t";
      text += escaped(showStored(record.value));
    } else {
      ((text += '\t') += space.dimensions.sideName(setting->slot)) += '\t';
      if (setting->neighbour != noCell) text += space.names.idName(setting->neighbour);
    }
    text += '\n';
  }
  return text;
}

}  // namespace relicfs::zigzag
