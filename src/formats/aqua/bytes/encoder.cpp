#include "encoder.h"

#include <algorithm>
#include <utility>

#include "checksum.h"
#include "envelope.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::aqua {
namespace {

// The original stores whole blocks of its memory, which come in these sizes.
std::size_t paddedBytes(std::size_t useful) { return (useful + 3) / 16 * 16 + 12; }
std::size_t paddedCells(std::size_t useful) { return useful / 4 * 4 + 3; }

constexpr std::size_t firstCapacity = 8;

}  // namespace

Encoder::Encoder(const Model& model, Numbering& numbering, Defining defining)
    : model_(model),
      source_(model.source()),
      numbering_(numbering),
      defining_(defining),
      defined_(model.numbers()) {}

std::string Encoder::run() {
  out_.reserve(source_.bytes.size() + source_.bytes.size() / 16);
  stream(top);
  if (!std::ranges::all_of(promised_, [&](Ref index) { return defined_[index]; })) throw Unfit();
  out_ += source_.bytes.substr(source_.streams[0].end);
  if (out_.size() > largestSource)
    throw Error(EFBIG, "it would be larger than the limit of {} MiB", largestSource / limits::mebibyte);
  return std::move(out_);
}

void Encoder::enter() {
  if (++levels_ > mostLevels) throw Unfit();
}

void Encoder::leave(char closing) {
  out_ += closing;
  --levels_;
}

std::uint32_t Encoder::idOf(Ref thing) {
  const Token came = source_.holds(thing) ? source_.token(thing) : Token();
  return came.hasId && came.mark != atomMark ? came.id
                                             : numbering_.idOf(stream_, thing, Numbering::Part::whole);
}

bool Encoder::isInTree(Ref thing) {
  const auto [known, isNew] = inTree_.try_emplace(thing);
  if (isNew) known->second = model_.isInTree(thing);
  return known->second;
}

// Writes the value that the source has at `site`, where no edit has replaced the use itself.
Ref Encoder::copy(Ref site) {
  const Ref thing = source_.thingAt(site);
  bool isHome = thing == site;
  if (isHome && source_.mayHideObjects && source_.isTarget(thing)) {
    const auto entry = model_.entryAt(site);
    isHome = entry && entry->isHome();
  }
  const Ref end = use(thing, site, isHome);
  return end != none && thing == site ? end : source_.end(site);
}

void Encoder::use(const Item& item) {
  if (item.thing != none) {
    use(item.thing, item.number, item.isHome);
  } else if (const Ref size = verbatimSize(item.number)) {
    out_.append(&source_.bytes[item.number], size);
  } else {
    copy(item.number);
  }
}

Ref Encoder::use(Ref thing, Ref site, bool isHome) {
  // An object that the source defines where no name leads has its home at a reference, perhaps a forward one.
  const bool mayRefer = !isHome || defined_[thing] || (source_.mayHideObjects && staysForward(thing, site));
  if (mayRefer && refer(thing, site, isHome)) return none;
  defined_[thing] = true;
  if (!model_.isTouched(thing) || (!model_.hasNewContent(thing) && !isFolder(model_.type(thing))))
    return copyDefinition(thing);
  define(thing);
  return none;
}

bool Encoder::staysForward(Ref thing, Ref site) const {
  return defining_ == Defining::asRead && site < thing && source_.holds(thing) &&
         source_.thingAt(site) == thing;
}

// Writes a use that is not the definition. False if it must be.
bool Encoder::refer(Ref thing, Ref site, bool isHome) {
  // What has no name at all stays where the source has it, even if nothing there could refer to it.
  if (site == thing && !defined_[thing] && !model_.isTouched(thing) && !isInTree(thing)) return false;
  // Only padding can still use what has become a plain value, or what is too deep to be defined there.
  const bool isLost = !isHome && !model_.canRefer(stream_, thing);
  if (isLost || (defining_ == Defining::atHome && !defined_[thing] && site != thing && !isInTree(thing))) {
    out_ += 'N';
    return true;
  }
  if (!defined_[thing]) {
    if (!(defining_ == Defining::atHome ? isInTree(thing) : staysForward(thing, site))) return false;
    promised_.push_back(thing);
  }
  out_ += 'r';
  appendNumber(out_, idOf(thing));
  return true;
}

Ref Encoder::copyDefinition(Ref thing) {
  const Token head = source_.token(thing);
  if (head.mark == 'A') {
    stream(thing);
    return none;
  }
  if (head.hasChildren()) return copyChildren(thing, head);
  if (head.mark == 'r' || head.mark == atomMark) {
    const Ref definition = source_.resolve(thing);
    sourceAtom(definition, definition > thing);
  } else {
    out_.append(&source_.bytes[thing], head.next - thing);
  }
  return head.next;
}

// The size of the token there if it is one of the commonest and can be written as it is, otherwise 0.
Ref Encoder::verbatimSize(Ref site) const {
  constexpr Ref withNumber = 1 + sizeof(std::uint32_t);
  const char mark = source_.bytes[site];
  if (model_.isTouched(site)) return 0;
  if (mark == 'N' || mark == 't' || mark == 'f') return 1;
  if (mark != 'r') return mark == 'I' ? withNumber : 0;
  const std::uint32_t found = source_.ids.find(stream_, loadNumber(&source_.bytes[site + 1]));
  return (found & Source::objectBit) == 0 && defined_[found + 1] ? withNumber : 0;
}

Ref Encoder::copyChildren(Ref thing, const Token& head) {
  const Ref opening = head.mark == 'A' ? thing + headerSize : thing;
  const bool isArray = head.mark == '(';
  const bool paired = !isArray && layout_ == Layout::pairs;
  enter();
  // Tokens that stay as they are go out together, from `pending` on.
  Ref pending = opening;
  Ref at = head.next;
  const auto flush = [&] { out_.append(&source_.bytes[pending], at - pending); };
  const auto pass = [&] {
    if (const Ref size = verbatimSize(at)) {
      at += size;
    } else {
      flush();
      pending = at = copy(at);
    }
  };
  for (std::uint32_t i = 0; i < head.count * (paired ? 2 : 1); ++i) pass();
  for (std::uint32_t i = 0; !paired && i < head.slots; ++i, at += 2) pass();
  flush();

  leave(isArray ? ')' : '}');
  return at + 1;
}

void Encoder::stream(Ref thing) {
  const Ref outer = std::exchange(stream_, thing);
  const Layout outerLayout = std::exchange(layout_, model_.dialectOf(thing).layout);
  const std::size_t begin = out_.size();
  const auto written = [&] { return std::string_view(out_).substr(begin); };
  defined_[thing] = true;
  out_ += source_.holds(thing) ? source_.bytes.substr(thing, usualHeader.size()) : usualHeader;
  appendNumber(out_, std::uint32_t{0});
  if (model_.isTouched(thing)) {
    dictionary(thing);
  } else {
    copyChildren(thing, source_.token(thing));
  }
  std::string length;
  appendNumber(length, static_cast<std::uint32_t>(written().size()));
  out_.replace(begin + usualHeader.size(), length.size(), length);
  if (hasCrc(written())) appendNumber(out_, mpegCrcOf(written()));
  if (source_.holds(thing) && source_.streamAt(thing).hasMd5) out_ += md5Of(written());
  stream_ = outer;
  layout_ = outerLayout;
}

void Encoder::sourceAtom(Ref definition, bool mayWait) {
  const Ref index = definition + 1;
  if (!defined_[index] && (!mayWait || defining_ != Defining::asRead)) {
    defined_[index] = true;
    out_.append(&source_.bytes[definition], source_.token(definition).next - definition);
    return;
  }
  if (!defined_[index]) promised_.push_back(index);
  out_ += 'r';
  out_.append(&source_.bytes[definition + 1], sizeof(std::uint32_t));
}

void Encoder::atom(std::string_view bytes) {
  if (const Ref definition = numbering_.findAtom(stream_, bytes); definition != none)
    return sourceAtom(definition, false);
  const std::uint32_t id = numbering_.idOfAtom(stream_, bytes);
  const bool isFirst = definedNewAtoms_.insert(id).second;
  out_ += isFirst ? static_cast<char>(atomMark | static_cast<char>(bytes.size())) : 'r';
  appendNumber(out_, id);
  if (isFirst) (out_ += bytes) += '~';
}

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
