#include "rules.h"

#include <algorithm>
#include <unordered_set>

#include "relicfs/tree/model/error.h"
#include "sharing.h"

namespace relicfs::aqua {
namespace {

bool cameWithActingParent(const Source& source, Ref dictionary) {
  if (!source.holds(dictionary) || !hasKeys(contentOf(source, dictionary).type)) return false;
  const Slots came(source, dictionary);
  return std::ranges::any_of(came.entries(),
                             [](const Entry& slot) { return slot.key == parentKey && slot.action != 0; });
}

}  // namespace

std::string celAtomFault(std::string_view bytes) {
  if (bytes.size() >= longestAtom) {
    return fmt::format("it has {} bytes, and the original reads at most {}", bytes.size(), longestAtom - 1);
  }
  if (const std::size_t at = bytes.find('\0'); at != std::string_view::npos) {
    return fmt::format("byte {} is NUL, where the original would end it", at + 1);
  }
  if (const std::size_t at = bytes.find('\xFF'); at != std::string_view::npos) {
    return fmt::format("byte {} is 0xFF, which the original takes for the end of the file", at + 1);
  }
  return {};
}

void requireAtom(std::string_view bytes, Dialect dialect) {
  std::string fault = dialect.has(anyBytes) ? std::string() : celAtomFault(bytes);
  if (fault.empty() && bytes.size() > longestAtom)
    fault = fmt::format("it has {} bytes, and the limit is {}", bytes.size(), longestAtom);
  if (!fault.empty()) throw Refused("this text cannot be an atom: {}; a .txt file can hold it", fault);
}

void requireKey(std::string_view key, Dialect dialect) {
  if (key.size() > longestAtom ? dialect.has(bareTexts) : dialect.has(anyBytes)) return;
  if (const std::string fault = celAtomFault(key); !fault.empty())
    throw Refused("this cannot be a key: {}", fault);
}

void requireSavableSlot(const Model& model, Ref dictionary, std::string_view key, std::uint8_t action) {
  if (key != parentKey || action == 0 || dictionary == top ||
      cameWithActingParent(model.source(), dictionary))
    return;
  throw Refused(
      "below the top folder, the key \"parent\" cannot have action {}: the original aborts when it saves "
      "such a file",
      action);
}

void requireType(const Model& model, Ref folder, Type type) {
  const Dialect dialect = model.dialectOf(folder);
  if ((type == Type::longInteger && !dialect.has(longs)) || (type == Type::date && !dialect.has(dates)) ||
      (type == Type::stream && !dialect.has(nestedStreams))) {
    throw Refused("the original cannot read a file that holds a {}, and this file has none yet",
                  suffixOf(type));
  }
  if (type != Type::stream) return;
  std::size_t levels = 1;
  for (Ref stream = model.streamOf(folder); stream != none; stream = model.outerStream(stream)) ++levels;
  if (levels > mostStreamLevels)
    throw Refused("streams cannot be nested deeper than the limit of {}", mostStreamLevels);
}

void requireRoom(const Model& model, Ref folder, std::size_t extra) {
  const auto slots = model.slots(folder);
  const Dialect dialect = model.dialectOf(folder);
  const std::size_t most = folder == top && !dialect.has(fullRoot) ? mostCelRootSlots : mostCelSlots;
  if (!slots || dialect.layout == Layout::pairs || slots->size() + slots->spareItems() + extra <= most)
    return;
  const std::vector<Item> items = slots->items();
  if (!dialect.has(fullRanges)) {
    // A dictionary that came too large may stay so.
    const Token came = model.source().holds(folder) ? model.source().token(folder) : Token();
    if (slots->size() + extra > std::max<std::size_t>(most, came.slots) ||
        items.size() + extra > std::max<std::size_t>(most, came.count)) {
      throw Refused("the original holds at most {} slots and as many data items in {}; a .list holds more",
                    most,
                    most == mostCelSlots
                        ? "a dictionary, setters included"
                        : "the top folder, setters included, and destroys a fuller file when it saves it");
    }
  }
  std::size_t reach = extra == 0 ? 0 : items.size() + extra;
  for (const Entry& slot : slots->entries()) reach = std::max(reach, indexOfItem(items, slot.item) + 1);
  if (reach > mostItems)
    throw Refused("a dictionary holds at most {} data items; a .list holds more", mostItems);
}

void requireNoCycle(const Model& model, Ref folder, Ref thing) {
  if (!isFolder(model.type(thing)) || model.dialectOf(folder).has(cycles)) return;
  std::unordered_set<Ref> above{top};
  for (const Entry& step : model.wayTo(folder).value_or(std::vector<Entry>())) above.insert(step.thing);
  std::unordered_set<Ref> seen{thing};
  for (std::vector<Ref> todo{thing}; !todo.empty();) {
    const Ref reached = todo.back();
    todo.pop_back();
    if (above.contains(reached))
      throw Refused("that would make a cycle, on which the original crashes when it saves the file");
    forEachTangle(model, reached, [&](const Entry& entry) {
      if (entry.isLink && seen.insert(entry.thing).second) todo.push_back(entry.thing);
    });
  }
}

void requireHeadroom(const Model& model, Ref folder, std::size_t height) {
  if (height == 0) return;
  const auto way = model.wayTo(folder);
  if (!way) throw Error(ENOENT, "its folder has been removed");
  std::size_t levels = levelsOf(Type::stream) + height;
  for (const Entry& step : *way) levels += levelsOf(model.type(step.thing));
  if (levels > mostLevels) refuseDepth();
}

void refuseDepth() {
  throw Refused("a value would be nested deeper than the limit of {} levels, of which a list takes two",
                mostLevels - 1);
}

}  // namespace relicfs::aqua
