#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <string>
#include <vector>

// Spells streams in the cel layout, without the writer that is under test.
namespace relicfs::aqua::spell {

inline std::string u32(std::size_t number) {
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16), static_cast<char>(number >> 8),
          static_cast<char>(number)};
}

inline std::string integer(std::int32_t number) { return 'I' + u32(static_cast<std::uint32_t>(number)); }
inline std::string ref(std::uint32_t id) { return 'r' + u32(id); }
inline std::string blob(std::uint32_t id, const std::string& bytes) {
  return 'B' + u32(id) + u32(bytes.size()) + bytes + 'b';
}
inline std::string atom(std::uint32_t id, const std::string& bytes) {
  return static_cast<char>(0x80 | bytes.size()) + u32(id) + bytes + '~';
}

inline std::string array(std::uint32_t id, const std::vector<std::string>& cells) {
  std::string bytes = '(' + u32(id) + u32(cells.size());
  for (const std::string& cell : cells) bytes += cell;
  return bytes + ')';
}

struct Slot {
  std::string key;
  std::size_t index;
  int action = 0;
};

// The keys take the ids after the dictionary's own.
inline std::string dictionary(std::uint32_t id, const std::vector<std::string>& items,
                              const std::vector<Slot>& slots) {
  std::string bytes = '{' + u32(id) + 'I' + u32(items.size()) + 'I' + u32(slots.size());
  for (const std::string& item : items) bytes += item;
  for (const Slot& slot : slots)
    bytes += atom(++id, slot.key) + static_cast<char>(slot.action) + static_cast<char>(slot.index);
  return bytes + '}';
}

inline std::string list(std::uint32_t id, const std::vector<std::string>& cells, int size, int capacity) {
  return dictionary(id, {array(id + 5, cells), integer(size), integer(capacity), "N"},
                    {{"_array", 0}, {"size", 1}, {"_capacity", 2}, {"name", 3}});
}

inline std::string string(std::uint32_t id, const std::string& block, int size) {
  return dictionary(id, {integer(size), blob(id + 4, block), integer(static_cast<int>(block.size()))},
                    {{"size", 0}, {"_string", 1}, {"capacity", 2}});
}

inline std::uint32_t crc(const std::string& bytes) {
  boost::crc_optimal<32, 0x04C11DB7, 0xFFFFFFFF, 0, false, false> bytewise;
  bytewise.process_bytes(bytes.data(), bytes.size());
  return bytewise.checksum();
}

inline std::string stream(const std::string& root) {
  const std::string bytes = "AqUa SimpleData\n002\nc  \n" + u32(28 + root.size()) + root;
  return bytes + u32(crc(bytes));
}

// A stream whose root has one key, `a`.
inline std::string holding(const std::string& value) { return stream(dictionary(33, {value}, {{"a", 0}})); }

// A stream whose root has the keys `a`, `b` and so on.
inline std::string holdingAll(const std::vector<std::string>& values) {
  std::vector<Slot> slots;
  while (slots.size() < values.size())
    slots.push_back({{static_cast<char>('a' + slots.size())}, slots.size()});
  return stream(dictionary(33, values, slots));
}

// A stream with a little of everything that is odd but valid.
inline std::string tangle() {
  const std::string hidden =
      dictionary(200, {ref(33), string(210, "caf\xE9, stale", 4)}, {{"up", 0}, {"note", 1}});
  return stream(dictionary(
      33,
      {list(100, {integer(1), dictionary(110, {ref(100)}, {{"all", 0}}), ref(300), hidden, "N"}, 3, 4),
       ref(200), ref(210),
       dictionary(300, {integer(5), atom(310, "red"), blob(320, "unseen")},
                  {{"n:", 0, 1}, {"n", 0}, {"m", 0}, {"k", 1, 2}, {"k:", 1, 3}}),
       array(400, {ref(310), ref(320), ref(110)}), "t", "L" + u32(1) + u32(2), holding(ref(33))},
      {{"cells", 0},
       {"found", 1},
       {"note", 2},
       {"late", 3},
       {"bare", 4},
       {"twice", 5},
       {"twice", 6},
       {"inner", 7},
       {"again", 7}}));
}

}  // namespace relicfs::aqua::spell
