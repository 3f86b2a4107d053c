#include "writer.h"

#include "../spelling.h"
#include "../styles.h"
#include "container.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::tioga {
namespace {

// Exchanges the model's line end and the root's, so that every text goes on reading as it does.
class LineEnds {
 public:
  explicit LineEnds(const Model& model) : held_(model.delimiter()), wanted_(delimiterOf(model.view(0))) {}

  char wanted() const { return wanted_; }

  // The result may lie in this object until the next call.
  std::string_view convert(std::string_view bytes, const std::string_view* charSets = nullptr) {
    if (held_ == wanted_) return bytes;
    buffer_ = bytes;
    const Codes codes = codesOf(bytes, charSets == nullptr ? "" : *charSets);
    for (std::size_t i = 0; i < codes.size(); ++i) {
      if (codes[i] <= 0xFF && (bytes[i] == held_ || bytes[i] == wanted_))
        buffer_[i] = bytes[i] == held_ ? wanted_ : held_;
    }
    return buffer_;
  }

  std::string_view valueOf(const ParagraphView& node, std::size_t property) {
    const bool isText = held_ != wanted_ && isTextFileName(propertyFileNames(node)[property]) &&
                        node.properties[property].name != delimiterName;
    return isText ? convert(node.properties[property].value) : node.properties[property].value;
  }

 private:
  char held_;
  char wanted_;
  std::string buffer_;
};

class ContainerWriter {
 public:
  explicit ContainerWriter(const Model& model) : model_(model), lineEnds_(model) {
    const std::size_t size = model.parsed().bytes.size();
    data_.reserve(size + size / 16);
    comments_.reserve(size / 4);
    control_.reserve(size / 3);
  }

  std::string run() {
    std::size_t open = 0;
    model_.walk([&](Index index, std::size_t depth, bool hasChildren) {
      for (; open > depth; --open) put(op::close);
      open += hasChildren ? 1 : 0;
      const unsigned kind = hasChildren ? op::branch : op::leaf;
      if (copyNode(index, kind)) return;
      model_.view(index, node_);
      putNode(kind);
    });
    for (; open > 0; --open) put(op::close);
    put(op::end);
    return assemble();
  }

 private:
  // A value's number, or none if it must be spelled out, which gives it one while the table has room.
  template <typename T>
  static std::optional<unsigned> numberOf(T value, std::vector<T>& table, std::size_t slots) {
    for (unsigned i = 0; i < table.size(); ++i) {
      if (table[i] == value) return i;
    }
    if (table.size() < slots) table.push_back(value);
    return std::nullopt;
  }

  void put(std::size_t byte) { control_ += static_cast<char>(byte); }

  void putLength(std::size_t length) {
    for (; length >= 0x80; length >>= 7) put(length | 0x80);
    put(length);
  }

  void putString(std::string_view bytes) {
    putLength(bytes.size());
    control_ += bytes;
  }

  // Most nodes are not edited, and their bytes stand once the tables have become those that were read.
  bool copyNode(Index index, unsigned kind) {
    const Parsed& parsed = model_.parsed();
    if (model_.isEdited(index) || parsed.records[index].plainSize == 0) return false;
    if (!canCopy_) {
      canCopy_ = lineEnds_.wanted() == model_.delimiter() &&
                 tables_.looks.size() == parsed.tables.looks.size() &&
                 tables_.formats == parsed.tables.formats && tables_.looks == parsed.tables.looks;
      if (!canCopy_) return false;
    }
    const Parsed::Record& record = parsed.records[index];
    const unsigned start = static_cast<unsigned char>(parsed.bytes[record.start]);
    put(kind + start - (start >= op::leaf ? op::leaf : op::branch));
    control_ += parsed.bytes.substr(record.start + 1, record.plainSize - 1U);
    (record.comment ? comments_ : data_).append(parsed.text(index)) += lineEnds_.wanted();
    return true;
  }

  void putNode(unsigned kind) {
    const auto format = numberOf(node_.format, tables_.formats, formatSlots);
    put(format ? kind + 1 + *format : kind);
    if (!format) putString(node_.format);
    for (std::size_t i = 0; i < node_.properties.size(); ++i) {
      const auto& property = node_.properties[i];
      const auto name = numberOf(property.name, tables_.names, nameSlots);
      put(name ? op::numberedProperty : op::property);
      name ? put(*name) : putString(property.name);
      putString(lineEnds_.valueOf(node_, i));
    }
    if (node_.hasRuns) {
      put(op::runs);
      putLength(node_.runs.size());
      for (const Run& run : node_.runs) putRun(run);
    }
    put(node_.comment ? op::comment : op::data);
    putLength(node_.text.size());
    (node_.comment ? comments_ : data_).append(lineEnds_.convert(node_.text, node_.property(charSetsName))) +=
        lineEnds_.wanted();
  }

  void putRun(const Run& run) {
    if (const auto number = numberOf(run.looks, tables_.looks, looksSlots)) {
      put(op::looks + 1 + *number);
    } else if (const std::string letters = lettersOf(run.looks); letters.size() <= 3) {
      put(op::oneLetter + letters.size() - 1);
      control_ += letters;
    } else {
      put(op::looks);
      appendNumber(control_, run.looks);
    }
    putLength(run.length);
  }

  std::string assemble() {
    data_.append(data_.size() % 2, '\0');
    comments_.append(comments_.size() % 2, '\0');
    const std::size_t dataSize = data_.size();
    const std::size_t size = dataSize + 2 * headerSize + comments_.size() + control_.size() + trailerSize;
    if (size > UINT32_MAX) throw Error(EFBIG, "a Tioga file has a limit of 4 GiB");
    std::string& bytes = data_;
    appendSize(bytes += commentMark, headerSize + comments_.size());
    appendSize(bytes.append(comments_) += controlMark, headerSize + control_.size() + trailerSize);
    appendSize(bytes.append(control_) += trailerMark, 0);
    appendSize(bytes, dataSize);
    appendSize(bytes, size);
    return std::move(bytes);
  }

  const Model& model_;
  LineEnds lineEnds_;
  ParagraphView node_;
  Parsed::Tables tables_;
  bool canCopy_ = false;
  std::string data_;
  std::string comments_;
  std::string control_;
};

std::optional<std::string> asBareText(const Model& model) {
  const auto only = model.bareNode();
  if (!only) return std::nullopt;
  const ParagraphView root = model.view(0);
  const ParagraphView node = model.view(*only);
  const bool plainRoot = root.comment && root.text.empty() && root.format.empty() &&
                         root.properties.size() == 1 && root.property(delimiterName) != nullptr;
  if (!plainRoot || node.comment || !node.format.empty() || node.hasLooks() || !node.properties.empty())
    return std::nullopt;
  LineEnds lineEnds(model);
  const std::string_view text = lineEnds.convert(node.text);
  const bool hasLines = text.find_first_of("\r\n") != std::string_view::npos;
  const bool readsBack = (!hasLines || delimiterOfBareText(text) == lineEnds.wanted()) && !findParts(text) &&
                         diagnose(text, true).empty();
  return readsBack ? std::optional<std::string>(text) : std::nullopt;
}

}  // namespace

std::string writeContainer(const Model& model) { return ContainerWriter(model).run(); }

bool staysBare(const Model& model) {
  return model.parsed().bare && (model.stamp() == 0 || asBareText(model));
}

std::string write(const Model& model) {
  auto text = asBareText(model);
  return text ? std::move(*text) : writeContainer(model);
}

}  // namespace relicfs::tioga
