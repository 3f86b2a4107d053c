// Writes what edits have made or changed, keeping all that it can of what the source had there.
#include <algorithm>

#include "encoder.h"

namespace relicfs::aqua {
namespace {

// The original stores whole blocks of its memory, which come in these sizes.
std::size_t paddedBytes(std::size_t useful) { return (useful + 3) / 16 * 16 + 12; }
std::size_t paddedCells(std::size_t useful) { return useful / 4 * 4 + 3; }

constexpr std::size_t firstCapacity = 8;

}  // namespace

void Encoder::define(Ref thing) {
  const Content content = model_.content(thing);
  switch (content.type) {
    case Type::nil:
      out_ += 'N';
      return;
    case Type::truth:
      out_ += content.bytes;
      return;
    case Type::integer:
    case Type::longInteger:
    case Type::date:
      out_ += content.type == Type::integer ? 'I' : content.type == Type::date ? 'T' : 'L';
      out_ += content.bytes;
      return;
    case Type::real:
      return real(thing, content.bytes);
    case Type::atom:
      return atom(content.bytes);
    case Type::text:
      return model_.isBareText(thing) ? bareText(content.bytes, source_.bytes[thing] == '<')
                                      : string(thing, content.bytes);
    case Type::blob:
      return blob(idOf(thing), content.bytes);
    case Type::dictionary:
      return dictionary(thing);
    case Type::list:
      return list(thing, content);
    case Type::stream:
      return stream(thing);
    case Type::array:
      const std::vector<Item> cells = model_.table(thing)->items();
      openArray(idOf(thing), cells.size());
      for (const Item& cell : cells) use(cell);
      return leave(')');
  }
}

void Encoder::bareText(std::string_view bytes, bool isWide) {
  if (isWide || bytes.size() > UINT16_MAX) {
    appendNumber(out_ += '<', static_cast<std::uint32_t>(bytes.size()));
  } else {
    appendNumber(out_ += '[', static_cast<std::uint16_t>(bytes.size()));
  }
  (out_ += bytes) += '~';
}

void Encoder::blob(std::uint32_t id, std::string_view bytes) {
  out_ += 'B';
  if (layout_ == Layout::cel) appendNumber(out_, id);
  appendNumber(out_, static_cast<std::uint32_t>(bytes.size()));
  (out_ += bytes) += 'b';
}

void Encoder::openArray(std::uint32_t id, std::size_t count) {
  enter();
  out_ += '(';
  if (layout_ == Layout::cel) appendNumber(out_, id);
  appendNumber(out_, static_cast<std::uint32_t>(count));
}

void Encoder::key(const Slot& slot) {
  if (slot.keySite != none) {
    copyDefinition(slot.keySite);
  } else if (slot.key.size() > longestAtom) {
    bareText(slot.key, false);
  } else {
    atom(slot.key);
  }
}

void Encoder::dictionary(Ref thing) {
  const auto table = model_.slots(thing);
  const std::vector<Item> items = table->items();
  std::vector<Slot> slots;
  slots.reserve(table->size());
  for (const Entry& slot : table->entries())
    slots.push_back({slot.keySite, *slot.key, slot.action, indexOfItem(items, slot.item)});
  dictionary(thing, items.size(), [&](std::size_t index) { use(items[index]); }, slots);
}

void Encoder::dictionary(Ref thing, std::size_t items, const std::function<void(std::size_t)>& putItem,
                         const std::vector<Slot>& slots) {
  const auto putCount = [&](std::size_t count) {
    if (layout_ == Layout::cel) out_ += 'I';
    appendNumber(out_, static_cast<std::uint32_t>(count));
  };
  const bool paired = layout_ == Layout::pairs;
  enter();
  appendNumber(out_ += '{', idOf(thing));
  if (!paired) putCount(items);
  putCount(slots.size());
  for (std::size_t i = 0; !paired && i < items; ++i) putItem(i);
  for (const Slot& slot : slots) {
    key(slot);
    if (paired) {
      putItem(slot.index);
    } else {
      (out_ += static_cast<char>(slot.action)) += static_cast<char>(slot.index);
    }
  }
  leave('}');
}

// The source's items and slots keep their order, and the fields that it lacks follow them.
void Encoder::record(Ref thing, const Shape& came, std::vector<Field> fields) {
  std::vector<Slot> slots;
  if (came.type != Type::dictionary) {
    source_.walkDictionary(
        thing, [](Ref /*item*/) {},
        [&](Ref site, std::uint8_t action, std::uint32_t index) {
          slots.push_back({site, stringAt(source_, site), action, index});
        });
  }
  for (const Field& field : fields) {
    if (std::ranges::count(slots, field.first, &Slot::key) == 0)
      slots.push_back({none, field.first, 0, slots.size()});
  }
  const auto putItem = [&](std::size_t index) {
    std::ranges::find(fields, std::ranges::find(slots, index, &Slot::index)->key, &Field::first)->second();
  };
  dictionary(thing, slots.size(), putItem, slots);
}

Encoder::Field Encoder::counter(std::string_view name, std::size_t number) {
  return {name, [this, number] { appendNumber(out_ += 'I', static_cast<std::uint32_t>(number)); }};
}

// The source's shape of a thing if it had that type there, otherwise an empty one.
Shape Encoder::shapeAs(Ref thing, Type type) const {
  const Shape came = shapeOf(source_, thing);
  return came.type == type ? came : Shape();
}

std::uint32_t Encoder::blockId(Ref thing, const Shape& came) {
  return came.block != none ? source_.token(came.block).id
                            : numbering_.idOf(stream_, thing, Numbering::Part::block);
}

// A text that fits stays in its block. What it no longer covers is cleared, and the padding is left as it
// was.
void Encoder::string(Ref thing, std::string_view text) {
  const Shape came = shapeAs(thing, Type::text);
  std::string block(came.block != none ? source_.token(came.block).bytes : std::string_view());
  std::size_t capacity = block.size();
  if (came.block == none || text.size() > block.size()) {
    capacity = paddedBytes(text.size());
    block.assign(capacity, '\0');
  } else {
    std::fill_n(block.begin(), counterAt(source_, came.size), '\0');
    if (const std::size_t old = counterAt(source_, came.capacity); text.size() <= old)
      capacity = std::min(old, capacity);
  }
  block.replace(0, text.size(), text);
  record(thing, came,
         {{stringKeys.block, [&] { blob(blockId(thing, came), block); }},
          counter(stringKeys.size, text.size()),
          counter(stringKeys.capacity, capacity)});
}

void Encoder::real(Ref thing, std::string_view number) {
  const Shape came = shapeAs(thing, Type::real);
  std::string block = came.block != none ? std::string(source_.token(came.block).bytes)
                                         : std::string(paddedBytes(number.size()), '\0');
  block.replace(0, number.size(), number);
  record(thing, came, {{floatKeys.block, [&] { blob(blockId(thing, came), block); }}});
}

// The capacity doubles when the size reaches it, as in the original. Padding stays in its cells.
void Encoder::list(Ref thing, const Content& content) {
  const Shape came = shapeAs(thing, Type::list);
  const bool isNew = came.block == none;
  const std::vector<Item> cells = model_.table(thing)->items();
  const std::vector<Ref> oldCells = isNew ? std::vector<Ref>() : source_.cellsOf(came.block);
  const std::size_t oldSize = isNew ? 0 : counterAt(source_, came.size);
  std::size_t capacity = isNew ? 0 : counterAt(source_, came.capacity);
  std::size_t count = oldCells.size();
  if (isNew || cells.size() != oldSize) {
    capacity = std::min(capacity, count);
    if (capacity == 0) capacity = firstCapacity;
    while (capacity <= cells.size()) capacity *= 2;
    if (capacity > count) count = paddedCells(capacity);
  }
  const auto putCells = [&] {
    openArray(blockId(thing, came), count);
    for (const Item& cell : cells) use(cell);
    for (std::size_t i = cells.size(); i < count; ++i) {
      if (i >= oldSize && i < oldCells.size()) {
        copy(oldCells[i]);
      } else {
        out_ += 'N';
      }
    }
    leave(')');
  };
  const auto putName = [&] {
    if (!model_.hasNewContent(thing)) {
      copyDefinition(came.name);
    } else if (content.named) {
      atom(content.bytes);
    } else {
      out_ += 'N';
    }
  };
  std::vector<Field> fields{{arrayKeys.block, putCells},
                            counter(arrayKeys.size, cells.size()),
                            counter(arrayKeys.capacity, capacity)};
  if (isNew || came.name != none || content.named) fields.emplace_back(arrayKeys.name, putName);
  record(thing, came, std::move(fields));
}

}  // namespace relicfs::aqua
