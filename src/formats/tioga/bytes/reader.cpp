#include "reader.h"

#include "../styles.h"
#include "container.h"
#include "control.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::tioga {
namespace {

class ContainerReader {
 public:
  ContainerReader(Parsed& parsed, const Parts& parts)
      : parsed_(parsed),
        control_(parsed.bytes, parts.control.start, parts.control.end, parsed.tables, &parsed.tables),
        data_(parts.data),
        comments_(parts.comments) {
    parsed.controlEnd = parts.control.end;
    parsed.records.reserve((parts.control.end - parts.control.start) / 8);
  }

  void run() {
    std::size_t depth = 0;
    while (control_.peek() != op::end) {
      if (control_.atNode()) {
        if (depth == 0 && !parsed_.records.empty()) control_.fail("a second root starts");
        if (depth > limits::depth)
          control_.fail(fmt::format("nodes pass the limit of {} levels", limits::depth));
        depth += readNode(depth) ? 1 : 0;
      } else if (control_.peek() == op::close && depth != 0) {
        control_.byte();
        --depth;
      } else {
        control_.fail(fmt::format("opcode {} is not allowed", control_.peek()));
      }
    }
    if (parsed_.records.empty()) control_.fail("there is no root");
    if (bentNodes_ != 0) {
      parsed_.oddities.push_back(
          fmt::format("nodes that bend Cedar's grammar, as the editor of cedar-g does: {}; a save writes "
                      "them as Cedar would",
                      bentNodes_));
    }
    checkAllIsUsed();
    parsed_.records.shrink_to_fit();
  }

 private:
  bool readNode(std::size_t depth) {
    Parsed::Record record{.start = static_cast<std::uint32_t>(control_.offset()),
                          .depth = static_cast<std::uint16_t>(depth)};
    const ControlReader::Frame frame = control_.node(node_);
    if (depth == 0) delimiter_ = delimiterOf(node_);
    if (frame.data) readText(record, *frame.data, data_);
    if (frame.comment) readText(record, *frame.comment, comments_);
    record.comment = frame.comment.has_value();
    bentNodes_ += frame.goesOnAfterText || (frame.isBranch && control_.peek() == op::close) ? 1 : 0;
    std::uint64_t covered = 0;
    Looks looks = 0;
    for (const Run& run : node_.runs) {
      covered += run.length;
      looks |= run.looks;
    }
    record.hasSymbols = (looks & symbolLooks) != 0;
    if (node_.hasRuns && covered != record.textLength) {
      control_.fail(fmt::format("runs cover {} bytes of a text of {}", covered, record.textLength));
    }
    if (!node_.properties.empty()) checkProperties(record);
    const std::size_t size = control_.offset() - record.start;
    if (size <= UINT8_MAX && (frame.data || frame.comment) && !frame.goesOnAfterText &&
        size == leastSize(record))
      record.plainSize = static_cast<std::uint8_t>(size);
    parsed_.records.push_back(record);
    return frame.isBranch;
  }

  // What the node's opcodes take without properties, with nothing spelled out and each Len in its shortest
  // form.
  std::size_t leastSize(const Parsed::Record& record) const {
    const auto withOpcode = [](std::size_t length) {
      std::size_t size = 2;
      for (; length >= 0x80; length >>= 7) ++size;
      return size;
    };
    std::size_t size =
        1 + withOpcode(record.textLength) + (node_.hasRuns ? withOpcode(node_.runs.size()) : 0);
    for (const Run& run : node_.runs) size += withOpcode(run.length);
    return size;
  }

  void readText(Parsed::Record& record, std::uint32_t length, Parts::Range& part) {
    record.textStart = static_cast<std::uint32_t>(part.start);
    record.textLength = length;
    if (record.textLength >= part.end - part.start) {
      control_.fail(fmt::format("a text of {} bytes runs past its part", record.textLength));
    }
    part.start += record.textLength;
    const char end = parsed_.bytes[part.start++];
    if (end == delimiter_) return;
    // Cedar skips this byte unseen, but a wrong one means that the lengths and the texts are out of step.
    if (end != '\r' && end != '\n')
      control_.fail(fmt::format("a text does not end in a line end (see byte {})", part.start - 1));
    otherLineEnd_ = part.start - 1;
  }

  void checkProperties(Parsed::Record& record) {
    if (const auto* sets = node_.property(charSetsName)) {
      if (!readCharSets(*sets, record.textLength)) control_.fail("CharSets does not cover its text");
      record.hasCharSets = true;
    }
    if (const auto* props = node_.property(charPropsName);
        props != nullptr && !readCharProps(*props, record.textLength)) {
      parsed_.oddities.push_back(
          fmt::format("the CharProps before byte {} does not cover its text", control_.offset()));
    }
  }

  void checkAllIsUsed() {
    for (const Parts::Range& rest : {data_, comments_}) {
      if (parsed_.bytes.substr(rest.start, rest.end - rest.start).find_first_not_of('\0') !=
          std::string_view::npos) {
        throw Damaged("the {} bytes from byte {} belong to no node", rest.end - rest.start, rest.start);
      }
    }
    if (!otherLineEnd_) return;
    const std::string finding = fmt::format("the line end at byte {} is not the document's", *otherLineEnd_);
    if (parsed_.bytes.find(delimiter_) == std::string_view::npos) throw Damaged("{}", finding);
    parsed_.oddities.push_back(finding);
  }

  Parsed& parsed_;
  ControlReader control_;
  Parts::Range data_;
  Parts::Range comments_;
  ParagraphView node_;
  char delimiter_ = '\r';
  // Branches without children, and nodes with records after their text.
  std::size_t bentNodes_ = 0;
  std::optional<std::size_t> otherLineEnd_;
};

// A conversion that swaps one line end for the other leaves every size as it was, and only one of the two.
bool mayHaveSwappedLineEnds(std::string_view bytes) {
  return (bytes.find('\n') == std::string_view::npos) != (bytes.find('\r') == std::string_view::npos);
}

}  // namespace

void Parsed::decode(Index index, ParagraphView& into) const {
  const Record& record = records[index];
  if (bare) {
    into = {};
    if (index == 0)
      into.properties.push_back({delimiterName, delimiterOfBareText(bytes) == '\n' ? "\n" : "\r", 0, {}});
  } else {
    ControlReader(bytes, record.start, controlEnd, tables, nullptr).node(into);
  }
  into.comment = record.comment;
  into.text = text(index);
  into.awaitsText = into.keepsProps = false;
}

Parsed read(const BlobPtr& source) {
  if (source->size() > UINT32_MAX) throw Damaged("it is larger than the limit of 4 GiB");
  Parsed parsed{.source = source, .bytes = source->bytes()};
  if (const auto parts = findParts(parsed.bytes)) {
    try {
      ContainerReader(parsed, *parts).run();
    } catch (const Damaged& damage) {
      throw Damaged("{}{}", damage.what(),
                    mayHaveSwappedLineEnds(parsed.bytes) ? " (damaged by line-end conversion?)" : "");
    }
    return parsed;
  }
  if (const std::string damage = diagnose(parsed.bytes, true); !damage.empty()) throw Damaged("{}", damage);
  if (parsed.bytes.size() > greatestLength)
    throw Damaged("bare text has a limit of {} bytes", greatestLength);
  parsed.bare = true;
  parsed.records = {{.comment = true},
                    {.textLength = static_cast<std::uint32_t>(parsed.bytes.size()), .depth = 1}};
  return parsed;
}

}  // namespace relicfs::tioga
