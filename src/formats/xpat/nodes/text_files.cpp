// Shows the whole text and each region's part of it as files, and takes what is saved to them.
#include "../edits/text_edit.h"
#include "nodes.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

void requireUnlocked(std::string_view lock) {
  if (!lock.empty()) throw Error(EACCES, "it is read-only: {}", lock);
}

// A save is compared with the old text as a whole, so both must fit in memory.
constexpr std::string_view tooLargeToSave = "it is larger than a file that can be saved; edit its regions";

class WholeText final : public Value {
 public:
  WholeText(Database& database, Role role) : database_(database), text_(*database.text), role_(role) {}

  NodeId id() const override { return nodeId(role_); }
  Traits traits() const override { return {.readOnly = !lock().empty(), .permanent = true}; }

  std::string read() const override { return text_.show(text_.read(0, text_.size())); }
  std::uint64_t size() const override { return text_.shownSize(0, text_.size()); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return text_.showPart(0, text_.size(), offset, length);
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    requireUnlocked(lock());
    if (!text_.isLatin1() && isVerbatim(bytes)) return editWholeText(database_, bytes, changes);
    const std::string shown = read();
    if (bytes == shown) return {};
    return editWholeText(database_, text_.store(parseText(bytes, shown)), changes);
  }

  void screen(std::string_view start) const override { screenText(text_, start, makeTextFile(database_)); }

 private:
  std::string_view lock() const {
    return database_.textLock.empty() && text_.size() > limits::draftSize ? tooLargeToSave
                                                                          : database_.textLock;
  }

  Database& database_;
  const Text& text_;
  Role role_;
};

class RegionText final : public Value {
 public:
  RegionText(Database& database, RegionKey identity)
      : database_(database), text_(*database.text), identity_(identity) {}

  NodeId id() const override { return nodeId(Role::region, identity_.slot, identity_.numbering); }
  Traits traits() const override { return {.readOnly = !lock().empty()}; }

  std::string read() const override { return text_.showRegion(span()); }

  std::uint64_t size() const override {
    const auto [start, end] = text_.partOf(span());
    return start == end ? 0 : text_.shownSize(start, end) + 1;
  }

  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    const auto [start, end] = text_.partOf(span());
    std::string part = text_.showPart(start, end, offset, length);
    if (part.size() < length && (!part.empty() || offset + 1 == size())) part += '\n';
    return part;
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    const Span region = span();
    if (size() == bytes.size() && bytes == read()) return {};
    requireUnlocked(lock());
    const std::string stored = text_.read(region.start, region.end);
    const std::string edited = text_.store(parseValue(bytes, text_.show(stored)));
    if (edited != stored && isAwaited(bytes))
      throw Refused(
          "it came before `ranges`, which gives it another text; copy a set only over the same text");
    return editRegionText(database_, region, stored, edited, changes);
  }

 private:
  // An unclosed span if the region is no more.
  Span span() const {
    const RegionKey place = database_.placeOf(identity_);
    const Members& members = *database_.sets[place.set].members;
    return members.numbering == place.numbering && members.spans.isLive(place.slot)
               ? members.spans.at(place.slot)
               : Span();
  }

  std::string_view lock() const {
    const Span region = span();
    if (!database_.textLock.empty()) return database_.textLock;
    if (region.isUnclosed()) return "the region has no end";
    if (region.isReversed()) return "the region's range is reversed";
    if (region.end > text_.size()) return "the region ends past the end of the text";
    if (region.end - region.start > limits::draftSize) return tooLargeToSave;
    if (text_.splitsCharacter(region.start) || text_.splitsCharacter(region.end))
      return "the region starts or ends inside a character";
    return {};
  }

  // Whether these bytes waited for `ranges`. They are then a copy, and must not change what other sets share.
  bool isAwaited(std::string_view bytes) const {
    const RegionKey place = database_.placeOf(identity_);
    const Set& set = database_.sets[place.set];
    const auto copy = set.awaited.find(set.members->nameOf(place.slot));
    return copy != set.awaited.end() && copy->second == fingerprintOf(bytes);
  }

  Database& database_;
  const Text& text_;
  RegionKey identity_;
};

}  // namespace

ValuePtr makePage(Database& database) {
  return makePageFile(
      nodeId(Role::page), [&database] { return database.textVersion; },
      [&database] { return showPlainPage(baseName(database.path), *makeTextFile(database)); });
}

ValuePtr makeTextFile(Database& database, Role role) { return std::make_shared<WholeText>(database, role); }

ValuePtr makeRegionFile(Database& database, SetIndex set, Slot slot) {
  return std::make_shared<RegionText>(database, database.identityOf(set, slot));
}

void screenText(const Text& text, std::string_view start, const NodePtr& old) {
  if (isAscii(start) && isVerbatim(start)) return;
  try {
    text.store(parseValueStart(start));
  } catch (const Refused&) {
    // The old text may excuse it, but is too long to be read for every write.
    if (!old) throw;
    text.store(parseValueStart(start, old->asValue()->read()));
  }
}

}  // namespace relicfs::xpat
