// Decodes the opcodes of a container's control part, one node at a time.
#pragma once

#include <optional>

#include "reader.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::tioga {

// Reads the control part, and throws Damaged where it breaks a rule.
class ControlReader {
 public:
  // `growing` is `tables` on the first pass, which numbers what is spelled out, and null on later ones.
  ControlReader(std::string_view bytes, std::size_t at, std::size_t end, const Parsed::Tables& tables,
                Parsed::Tables* growing)
      : bytes_(bytes), at_(at), end_(end), tables_(tables), growing_(growing) {}

  std::size_t offset() const { return at_; }
  // The next opcode. A control part that stops early reads as ended.
  unsigned peek() const { return at_ < end_ ? static_cast<unsigned char>(bytes_[at_]) : op::end; }
  bool atNode() const { return peek() >= op::branch && peek() <= op::leaf + formatSlots; }

  unsigned byte() {
    if (at_ >= end_) fail("the control part ends inside a record");
    return static_cast<unsigned char>(bytes_[at_++]);
  }

  std::uint32_t length() {
    std::uint32_t number = 0;
    for (unsigned shift = 0; shift < 28; shift += 7) {
      const unsigned group = byte();
      number |= (group & 0x7F) << shift;
      if (group < 0x80) return number;
    }
    fail("a length has more than four bytes");
  }

  // What the records of a node say beyond its ParagraphView.
  struct Frame {
    bool isBranch = false;
    // The lengths of its texts in the two parts.
    std::optional<std::uint32_t> data;
    std::optional<std::uint32_t> comment;
    // Whether a record follows its text, as in the files of cedar-g.
    bool goesOnAfterText = false;
  };

  // Reads a node up to its children.
  Frame node(ParagraphView& into) {
    const unsigned code = byte();
    const unsigned kind = code < op::leaf ? op::branch : op::leaf;
    into.format = code == kind ? spelled(string(), &Parsed::Tables::formats, formatSlots)
                               : numbered(tables_.formats, code - kind - 1);
    into.properties.clear();
    into.runs.clear();
    into.hasRuns = false;
    for (Frame found{.isBranch = kind == op::branch};;) {
      const unsigned next = peek();
      const bool hasText = found.data || found.comment;
      if (next == op::runs && !into.hasRuns) {
        runs(into);
      } else if (next == op::property || next == op::numberedProperty) {
        property(into);
      } else if (next == op::data && !hasText) {
        byte();
        found.data = length();
      } else if (next == op::comment && !found.comment && found.data.value_or(0) == 0) {
        byte();
        found.comment = length();
      } else {
        return found;
      }
      found.goesOnAfterText = hasText;
    }
  }

  [[noreturn]] void fail(std::string_view cause) const { throw Damaged("at byte {}, {}", at_, cause); }

 private:
  std::string_view take(std::size_t count) {
    if (count > end_ - at_) fail(fmt::format("a value of {} bytes runs past the control part", count));
    at_ += count;
    return {bytes_.data() + at_ - count, count};
  }

  std::string_view string() { return take(length()); }

  template <typename T>
  T spelled(T value, std::vector<T> Parsed::Tables::* table, std::size_t slots) {
    if (growing_ != nullptr && (growing_->*table).size() < slots) (growing_->*table).push_back(value);
    return value;
  }

  template <typename T>
  T numbered(const std::vector<T>& table, std::size_t number) const {
    if (number >= table.size())
      fail(fmt::format("number {} of a table is used before it is defined", number));
    return table[number];
  }

  void property(ParagraphView& into) {
    if (into.properties.size() == mostProperties)
      fail(fmt::format("a node passes the limit of {} properties", mostProperties));
    const std::string_view name = byte() == op::property
                                      ? spelled(string(), &Parsed::Tables::names, nameSlots)
                                      : numbered(tables_.names, byte());
    into.properties.push_back({name, string(), static_cast<std::uint32_t>(into.properties.size()), {}});
  }

  void runs(ParagraphView& into) {
    byte();
    into.hasRuns = true;
    for (std::uint32_t count = length(); count != 0; --count) {
      const Looks set = looks();
      into.runs.push_back({set, length()});
    }
  }

  Looks looks() {
    const unsigned code = byte();
    if (code > op::looks && code < op::oneLetter) return numbered(tables_.looks, code - op::looks - 1);
    Looks set = 0;
    if (code == op::looks) {
      set = loadNumber(take(4));
    } else if (code >= op::oneLetter && code < op::oneLetter + 3) {
      for (const unsigned char letter : take(code - op::oneLetter + 1)) {
        if (letter < 'a' || letter >= 'a' + lookCount) fail("a look is not a letter");
        set |= lookOf(letter);
      }
    } else {
      fail(fmt::format("opcode {} stands among a node's runs", code));
    }
    return spelled(set, &Parsed::Tables::looks, looksSlots);
  }

  std::string_view bytes_;
  std::size_t at_;
  std::size_t end_;
  const Parsed::Tables& tables_;
  Parsed::Tables* growing_;
};

}  // namespace relicfs::tioga
