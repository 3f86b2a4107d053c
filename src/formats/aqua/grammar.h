// Names the fixed numbers, the types and the dialects of AqUa SimpleData, which the whole format shares.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::aqua {

// Stands for something in the document: the offset of its token, or for what an edit made, a number past the
// source's end.
using Ref = std::uint32_t;
constexpr Ref none = UINT32_MAX;
// The outermost stream, which is also its root dictionary.
constexpr Ref top = 0;

// The text that the original starts a stream with. The length follows it.
constexpr std::string_view usualHeader = "AqUa SimpleData\n002\nc  \n";
constexpr std::size_t optionsOffset = 20;
constexpr Ref headerSize = 28;
constexpr std::uint32_t firstId = 33;

// An atom's first byte is this plus its length.
constexpr char atomMark = '\x80';
constexpr std::size_t longestAtom = 127;
constexpr std::size_t dateDigits = 17;
// A slot names its data item with one byte.
constexpr std::size_t mostItems = 256;

// Our own limits. The levels are dictionaries and arrays inside each other, the root included.
constexpr std::size_t mostLevels = limits::depth + 1;
constexpr std::size_t mostStreamLevels = 16;
constexpr std::uint64_t largestSource = 2047 * limits::mebibyte;

// What a value shows as. A text, a real and a list are dictionaries in the source, as a rule.
enum class Type : std::uint8_t {
  nil,
  truth,
  integer,
  longInteger,
  real,
  date,
  atom,
  text,
  blob,
  dictionary,
  list,
  array,
  stream,
};

constexpr bool isFolder(Type type) { return type >= Type::dictionary; }
constexpr bool hasKeys(Type type) { return type == Type::dictionary || type == Type::stream; }

// How a stream spells its dictionaries. The original knows only the first.
enum class Layout : std::uint8_t { cel, published, pairs };

// What a stream can hold although the original refuses or mangles it.
enum Feature : std::uint16_t {
  longs = 1 << 0,
  dates = 1 << 1,
  bareTexts = 1 << 2,
  nestedStreams = 1 << 3,
  // References to blobs and bare arrays.
  sharedBlocks = 1 << 4,
  // Integers beyond 29 bits, and dictionaries beyond 255 slots.
  fullRanges = 1 << 5,
  // Every atom, and every action byte.
  anyBytes = 1 << 6,
  // Dates that the calendar does not have.
  anyDigits = 1 << 7,
  // An object that holds itself, however indirectly.
  cycles = 1 << 8,
  // A root with no room for the slot that the original adds in loading.
  fullRoot = 1 << 9,
};

// A stream's layout, and the features that an edit may put into it.
struct Dialect {
  Layout layout = Layout::cel;
  unsigned features = 0;

  bool has(Feature feature) const { return (features & feature) != 0; }
};

// What is allowed where the original is no reader to care for.
constexpr unsigned publishedFeatures =
    longs | dates | bareTexts | nestedStreams | fullRanges | anyBytes | cycles | fullRoot;

}  // namespace relicfs::aqua
