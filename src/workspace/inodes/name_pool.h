// Holds the names of millions of inodes, each in its own length and a few bytes more.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace relicfs {

class NamePool {
 public:
  using Handle = std::uint32_t;

  // A name has 1 to 255 bytes. Throws ENAMETOOLONG.
  Handle add(std::string_view name);
  void remove(Handle name);
  // It stays where it is until it is removed.
  std::string_view get(Handle name) const {
    const char* start = place(name);
    return {start + 1, static_cast<unsigned char>(*start)};
  }

 private:
  // A name is its length and its bytes, in whole units. A free place holds the handle of the next of its
  // size.
  static constexpr std::size_t unit = sizeof(Handle);
  static constexpr std::size_t unitsInChunk = 1 << 14;

  char* place(Handle name) const { return chunks_[name / unitsInChunk].get() + name % unitsInChunk * unit; }

  std::vector<std::unique_ptr<char[]>> chunks_;
  // 0 is no handle.
  std::size_t end_ = 1;
  std::array<Handle, 256 / unit + 1> free_{};
};

}  // namespace relicfs
