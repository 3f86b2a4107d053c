#include "writer.h"

#include "container.h"
#include "relicfs/tree/error.h"

namespace relicfs::tioga {
namespace {

class ContainerWriter {
 public:
  explicit ContainerWriter(const Model& model) : model_(model) {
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
      model_.view(index, node_);
      putNode(hasChildren ? op::branch : op::leaf);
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

  void putNode(unsigned kind) {
    const auto format = numberOf(node_.format, tables_.formats, formatSlots);
    put(format ? kind + 1 + *format : kind);
    if (!format) putString(node_.format);
    for (const auto& property : node_.properties) {
      const auto name = numberOf(property.name, tables_.names, nameSlots);
      put(name ? op::numberedProperty : op::property);
      name ? put(*name) : putString(property.name);
      putString(property.value);
    }
    if (node_.hasRuns) {
      put(op::runs);
      putLength(node_.runs.size());
      for (const Run& run : node_.runs) putRun(run);
    }
    put(node_.comment ? op::comment : op::data);
    putLength(node_.text.size());
    (node_.comment ? comments_ : data_).append(node_.text) += model_.delimiter();
  }

  void putRun(const Run& run) {
    if (const auto number = numberOf(run.looks, tables_.looks, looksSlots)) {
      put(op::looks + 1 + *number);
    } else if (const std::string letters = lettersOf(run.looks); letters.size() <= 3) {
      put(op::oneLetter + letters.size() - 1);
      control_ += letters;
    } else {
      put(op::looks);
      for (int shift = 24; shift >= 0; shift -= 8) put(run.looks >> shift);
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
  ParagraphView node_;
  Parsed::Tables tables_;
  std::string data_;
  std::string comments_;
  std::string control_;
};

std::optional<std::string_view> asBareText(const Model& model) {
  const auto only = model.bareNode();
  if (!only) return std::nullopt;
  const ParagraphView root = model.view(0);
  const ParagraphView node = model.view(*only);
  const bool plainRoot = root.comment && root.text.empty() && root.format.empty() &&
                         root.properties.size() == 1 && root.property(delimiterName) != nullptr;
  if (!plainRoot || node.comment || !node.format.empty() || node.hasLooks() || !node.properties.empty())
    return std::nullopt;
  const bool hasLines = node.text.find_first_of("\r\n") != std::string_view::npos;
  const bool readsBack = (!hasLines || delimiterOfBareText(node.text) == model.delimiter()) &&
                         !findParts(node.text) && diagnose(node.text, true).empty();
  return readsBack ? std::optional(node.text) : std::nullopt;
}

}  // namespace

std::string writeContainer(const Model& model) { return ContainerWriter(model).run(); }

std::string write(const Model& model) {
  const auto text = asBareText(model);
  return text ? std::string(*text) : writeContainer(model);
}

}  // namespace relicfs::tioga
