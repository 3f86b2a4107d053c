#include "encoder.h"

#include <algorithm>
#include <utility>

#include "checksum.h"
#include "envelope.h"
#include "relicfs/tree/error.h"

namespace relicfs::aqua {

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
  if (hasCrc(written())) appendNumber(out_, crcOf(written()));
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

}  // namespace relicfs::aqua
