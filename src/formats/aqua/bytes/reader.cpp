#include "reader.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "checksum.h"
#include "envelope.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

class Reader {
 public:
  explicit Reader(Source& source) : source_(source), bytes_(source.bytes) {}

  // Reads the stream whose header, already checked, starts at `begin`.
  void stream(Ref begin) {
    if (++streamLevels_ > mostStreamLevels) {
      throw Damaged("the stream at byte {} is nested deeper than the limit of {} streams", begin,
                    mostStreamLevels);
    }
    const std::string_view rest = bytes_.substr(begin);
    const Layout layout = layoutOf(rest);
    const auto index = static_cast<std::uint32_t>(source_.streams.size());
    source_.streams.push_back({.begin = begin, .parent = stream_.index});
    Current outer =
        std::exchange(stream_, {index, begin, layout, layout == Layout::cel ? 0 : publishedFeatures, {}});
    at_ = begin + headerSize + 1;
    const std::uint32_t root = dictionary(begin);
    if (at_ - begin != declaredLength(rest)) {
      throw Damaged("the header at byte {} declares {} bytes, but the root ends after {}", begin,
                    declaredLength(rest), at_ - begin);
    }
    for (const auto& [site, isKey] : stream_.forward) resolveForward(site, isKey);
    source_.streams[index].hasMd5 = checksums(begin);
    source_.streams[index].dialect = {layout, stream_.features};
    source_.streams[index].end = source_.objects[root].end = at_;
    stream_ = std::move(outer);
    --streamLevels_;
  }

 private:
  // The stream that is being read.
  struct Current {
    std::uint32_t index = none;
    Ref begin = 0;
    Layout layout = Layout::cel;
    unsigned features = 0;
    // Each `r` whose id was not defined yet, and whether it is a key.
    std::vector<std::pair<Ref, bool>> forward;
  };

  std::size_t remaining() const { return bytes_.size() - at_; }

  [[noreturn]] void refuseEnd() const {
    throw CutShort(fmt::format("the file ends inside a value, at byte {}", bytes_.size()), false);
  }

  const char* take(Ref size) {
    if (size > remaining()) refuseEnd();
    at_ += size;
    return bytes_.data() + (at_ - size);
  }

  std::uint32_t number() { return loadNumber(take(4)); }

  [[noreturn]] void refuseByte(std::string_view wanted, std::string_view what, Ref begin) const {
    throw Damaged("the {} at byte {} needs {} at byte {}, but has {}", what, begin, wanted, at_ - 1,
                  excerpt(bytes_.substr(at_ - 1, 1)));
  }

  void expect(char mark, std::string_view what, Ref begin) {
    if (*take(1) != mark) refuseByte(excerpt({&mark, 1}), what, begin);
  }

  // Whatever is counted takes a byte at least, so the rest of the file is the limit.
  [[noreturn]] void refuseCount(std::uint32_t count, std::string_view unit, std::string_view what,
                                Ref begin) const {
    throw CutShort(fmt::format("the {} at byte {} declares {} {}, but only {} bytes remain", what, begin,
                               count, unit, remaining()),
                   unit == "bytes" && what != "atom");
  }

  void payload(std::uint32_t size, char closing, std::string_view what, Ref begin) {
    if (size >= remaining()) refuseCount(size, "bytes", what, begin);
    at_ += size;
    expect(closing, what, begin);
  }

  void define(std::uint32_t value) {
    const std::uint32_t id = number();
    if (!source_.ids.add(stream_.begin, id, value))
      throw Damaged("id {} is defined twice, the second time at byte {}", id, at_ - 4);
  }

  // Takes what follows the root, and says whether an MD5 is among it.
  bool checksums(Ref begin) {
    const std::string_view rest = bytes_.substr(begin);
    if (hasCrc(rest)) take(crcSize);
    if (begin != top) checkCrc(rest, begin);
    if (remaining() < md5Size || bytes_.substr(at_, md5Size) != md5Of(rest.substr(0, at_ - begin)))
      return false;
    at_ += md5Size;
    return true;
  }

  std::uint32_t addObject(Ref begin, bool hasId) {
    const auto index = static_cast<std::uint32_t>(source_.objects.size());
    source_.objects.push_back({begin, none, open_, none, 0, false});
    if (hasId) define(index | Source::objectBit);
    return index;
  }

  void enter(Ref begin, bool hasId) {
    if (++levels_ > mostLevels) {
      throw Damaged("the value at byte {} is nested deeper than the limit of {} levels", begin,
                    mostLevels - 1);
    }
    open_ = addObject(begin, hasId);
  }

  std::uint32_t leave() {
    Source::Object& object = source_.objects[open_];
    object.end = at_;
    ++object.height;
    if (--levels_ != 0)
      source_.objects[object.parent].height = std::max(source_.objects[object.parent].height, object.height);
    return std::exchange(open_, object.parent);
  }

  void entangle(std::uint32_t index) {
    for (; index != none && !source_.objects[index].entangled; index = source_.objects[index].parent) {
      source_.objects[index].entangled = true;
    }
  }

  void referToObject(Ref site, std::uint32_t found, std::uint32_t holder) {
    Source::Object& target = source_.objects[found ^ Source::objectBit];
    source_.references.push_back({site, target.lastReference});
    target.lastReference = static_cast<std::uint32_t>(source_.references.size() - 1);
    if (bytes_[target.begin] == 'B' || bytes_[target.begin] == '(') stream_.features |= sharedBlocks;
    // An object that is still open has no end yet. Any cycle has such a reference, or a forward one.
    if (site < target.end) stream_.features |= cycles;
    entangle(target.parent);
    entangle(holder);
  }

  [[noreturn]] static void refuseKey(Ref site) { throw Damaged("the key at byte {} is not a string", site); }

  void reference(Ref site, bool isKey) {
    const std::uint32_t found = source_.ids.find(stream_.begin, number());
    if ((found & Source::objectBit) == 0) return;
    if (found == none) {
      stream_.forward.emplace_back(site, isKey);
      return;
    }
    if (isKey) refuseKey(site);
    referToObject(site, found, open_);
  }

  void resolveForward(Ref site, bool isKey) {
    const std::uint32_t id = loadNumber(&bytes_[site + 1]);
    const std::uint32_t found = source_.ids.find(stream_.begin, id);
    if (found == none) throw Damaged("the reference at byte {} is to id {}, which is not defined", site, id);
    source_.hasForwardReferences = true;
    if ((found & Source::objectBit) == 0) return;
    if (isKey) refuseKey(site);
    referToObject(site, found, static_cast<std::uint32_t>(source_.around(site) - source_.objects.data()));
  }

  void key() {
    const Ref site = at_;
    const char mark = *take(1);
    if (mark == 'r') return reference(site, true);
    if ((mark & atomMark) == 0 && mark != '[' && mark != '<') refuseKey(site);
    otherValue(mark, site);
  }

  void value() {
    const Ref site = at_;
    const char mark = *take(1);
    if (mark == 'I') {
      take(4);
    } else if (mark == 'r') {
      reference(site, false);
    } else if (mark != 'N' && mark != 't' && mark != 'f') {
      otherValue(mark, site);
    }
  }

  void otherValue(char mark, Ref site) {
    if ((mark & atomMark) != 0) {
      define(site);
      payload(mark & longestAtom, '~', "atom", site);
    } else if (mark == '{') {
      dictionary(site);
    } else if (mark == '(') {
      array(site);
    } else if (mark == 'B') {
      const std::uint32_t index = addObject(site, stream_.layout == Layout::cel);
      payload(number(), 'b', "blob", site);
      source_.objects[index].end = at_;
    } else {
      stream_.features |= publishedValue(mark, site);
    }
  }

  // Reads one of the tokens that only the published description has.
  Feature publishedValue(char mark, Ref site) {
    switch (mark) {
      case 'L':
        take(8);
        return longs;
      case '[':
      case '<':
        payload(mark == '[' ? loadNumber<std::uint16_t>(take(2)) : number(), '~', "string", site);
        return bareTexts;
      case 'T':
        if (isNumeric({take(dateDigits), dateDigits})) return dates;
        throw Damaged("the date at byte {} is not {} digits", site, dateDigits);
      case 'A':
        checkHeader(bytes_.substr(site), site);
        stream(site);
        return nestedStreams;
      default:
        throw Damaged("unknown token {} at byte {}", excerpt({&mark, 1}), site);
    }
  }

  void array(Ref begin) {
    enter(begin, stream_.layout == Layout::cel);
    const std::uint32_t count = number();
    if (count > remaining()) refuseCount(count, "cells", "array", begin);
    std::uint32_t objectCells = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      const std::size_t objects = source_.objects.size();
      value();
      if (source_.objects.size() != objects) objectCells = i + 1;
    }
    expect(')', "array", begin);
    leave();
    objectCells_ = objectCells;
  }

  std::uint32_t dictionaryCount(std::string_view unit, Ref begin) {
    if (stream_.layout == Layout::cel) expect('I', "dictionary", begin);
    const std::uint32_t count = number();
    if (count > remaining()) refuseCount(count, unit, "dictionary", begin);
    return count;
  }

  // As an object, a root starts with its stream.
  std::uint32_t dictionary(Ref objectBegin) {
    const Ref begin = at_ - 1;
    enter(objectBegin, true);
    const bool paired = stream_.layout == Layout::pairs;
    const std::uint32_t itemCount = dictionaryCount("items", begin);
    const std::uint32_t slotCount = paired ? 0 : dictionaryCount("slots", begin);
    items(itemCount, paired);
    if (!paired) slots(slotCount, itemCount, begin);
    expect('}', "dictionary", begin);
    return leave();
  }

  // If the dictionary is an Array object, its size is the least of its integers, and padding starts there.
  void items(std::uint32_t count, bool paired) {
    constexpr std::uint32_t itemsOfAnArrayObject = 4;
    std::uint32_t least = UINT32_MAX;
    std::uint32_t objectCells = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      if (paired) key();
      const Ref site = at_;
      value();
      if (count > itemsOfAnArrayObject) continue;
      if (bytes_[site] == 'I') least = std::min(least, loadNumber(&bytes_[site + 1]));
      if (bytes_[site] == '(') objectCells = objectCells_;
    }
    if (least < objectCells) source_.mayHideObjects = true;
  }

  void slots(std::uint32_t count, std::uint32_t itemCount, Ref begin) {
    std::bitset<mostItems> named;
    std::uint32_t namedCount = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      if (remaining() != 0 && bytes_[at_] == '}') {
        throw Damaged("the dictionary at byte {} declares {} slots, but ends after {}", begin, count, i);
      }
      key();
      const auto index = static_cast<std::uint8_t>(take(2)[1]);
      if (index >= itemCount) {
        throw Damaged("slot {} of the dictionary at byte {} names data item {}, but there are only {}", i + 1,
                      begin, index + 1, itemCount);
      }
      namedCount += named[index] ? 0 : 1;
      named[index] = true;
    }
    if (namedCount != itemCount) source_.mayHideObjects = true;
  }

  Source& source_;
  std::string_view bytes_;
  Ref at_ = 0;
  Current stream_;
  // The index of the innermost object that has not ended.
  std::uint32_t open_ = none;
  std::size_t levels_ = 0;
  std::size_t streamLevels_ = 0;
  // How many cells of the array that ended last it takes to reach its last object.
  std::uint32_t objectCells_ = 0;
};

bool readsToItsEnd(Source& source) {
  try {
    Reader(source).stream(top);
  } catch (const CutShort& cut) {
    return !cut.inPayload();
  } catch (const Damaged&) {
    return false;
  }
  return true;
}

// The original takes zero bytes after the CRC, since they leave the CRC of the whole file at 0.
void checkTrailer(const Source& source) {
  const Source::Stream& stream = source.streams[0];
  const std::string_view trailer = source.bytes.substr(stream.end);
  const bool mayBePadded = stream.dialect.layout == Layout::cel && hasCrc(source.bytes) && !stream.hasMd5;
  if (trailer.empty() || (mayBePadded && trailer.find_first_not_of('\0') == std::string_view::npos)) return;
  if (trailer.size() == md5Size && !stream.hasMd5) {
    throw Damaged("the MD5 checksum at byte {} does not match the bytes before it (the file is damaged)",
                  stream.end);
  }
  throw Damaged("the stream ends at byte {}, but the file has {} bytes", stream.end, source.bytes.size());
}

}  // namespace

Source read(BlobPtr file) {
  checkHeader(file->read(0, headerSize + 1), top);
  if (file->size() > largestSource) {
    throw Damaged("the file has {} bytes, and the limit is {} MiB", file->size(),
                  largestSource / limits::mebibyte);
  }
  Source source{.blob = std::move(file)};
  source.bytes = source.blob->bytes();
  checkHeader(source.bytes, top);
  // Room that is not used is never touched, and so costs nothing.
  source.objects.reserve(source.bytes.size() / 32);
  source.ids = IdTable(source.bytes.size() / 6 + 256);
  if (declaredSize(source.bytes) > source.bytes.size()) refuseShortFile(source.bytes, readsToItsEnd(source));
  checkCrc(source.bytes, top);
  Reader(source).stream(top);
  checkTrailer(source);
  return source;
}

}  // namespace relicfs::aqua
