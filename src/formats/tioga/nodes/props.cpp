// Shows a node's properties as the files of its folder `props/`.
#include "../spelling.h"
#include "../styles.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// Two properties have a meaning that the rest of the file depends on.
void checkValue(Index index, const Paragraph& paragraph, const Property& property) {
  if (index == 0 && property.name == delimiterName && property.value != "\n" && property.value != "\r") {
    throw Refused("NewlineDelimiter is one byte, LF or CR");
  }
  if (property.name != charPropsName || readCharProps(property.value, paragraph.text.size())) return;
  if (paragraph.awaitsText) throw NotYet("the node has no text yet");
  throw Refused("CharProps must be a list of runs that covers the {} characters of the text",
                paragraph.text.size());
}

class PropertyFile final : public Value {
 public:
  PropertyFile(Model& model, Index index, std::uint32_t serial)
      : model_(model), index_(index), serial_(serial) {}

  NodeId id() const override { return nodeId(Role::property, index_, serial_); }

  std::string read() const override {
    const ParagraphView paragraph = model_.view(index_);
    const std::size_t place = placeIn(paragraph);
    return showProperty(propertyFileNames(paragraph).at(place), paragraph.properties.at(place).value,
                        model_.delimiter());
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    Paragraph paragraph = model_.copyOf(index_);
    Property& property = paragraph.properties.at(placeIn(paragraph));
    std::string value = parseProperty(property.fileName, bytes, model_.delimiter());
    if (value == property.value) return {};
    property.value = std::move(value);
    checkValue(index_, paragraph, property);
    return replaceParagraph(model_, index_, std::move(paragraph), changes);
  }

 private:
  template <typename Bytes>
  std::size_t placeIn(const BasicParagraph<Bytes>& paragraph) const {
    return std::ranges::find(paragraph.properties, serial_, &BasicProperty<Bytes>::serial) -
           paragraph.properties.begin();
  }

  Model& model_;
  Index index_;
  std::uint32_t serial_;
};

class PropsFolder final : public Folder {
 public:
  PropsFolder(Model& model, Index index) : model_(model), index_(index) {}

  NodeId id() const override { return nodeId(Role::props, index_); }
  std::optional<std::size_t> folderCount() const override { return 0; }

  void list(const Visitor& visit) const override {
    for (const std::string& name : propertyFileNames(model_.view(index_))) {
      if (!name.empty()) visit(name);
    }
  }

  NodePtr find(std::string_view name) const override {
    const ParagraphView paragraph = model_.view(index_);
    const std::vector<std::string> names = propertyFileNames(paragraph);
    const auto found = std::ranges::find(names, name);
    if (found == names.end() || name.empty()) return nullptr;
    return std::make_shared<PropertyFile>(model_, index_, paragraph.properties[found - names.begin()].serial);
  }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::value && propertyNameOf(name);
  }
  std::string pattern() const override { return "a property's name with .txt or .bin"; }

  void screen(std::string_view name, std::string_view start) const override {
    if (isTextFileName(name)) encodeBytes(parseValueStart(start), model_.delimiter());
    const auto key = propertyNameOf(name);
    if (key && !find(name)) checkNewName(model_.copyOf(index_), *key);
    if (key == delimiterName && !isTextFileName(name)) checkValue(index_, {}, {*key, std::string(start)});
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    Paragraph paragraph = model_.copyOf(index_);
    if (paragraph.properties.size() + 2 >= mostProperties)
      throw Refused("a node has a limit of {} properties", mostProperties);
    const Property property = makeProperty(paragraph, name, bytes, model_.newSerial());
    // Cedar's writer puts CharProps before all but CharSets.
    auto place = paragraph.properties.end();
    if (property.name == charPropsName) {
      place = std::ranges::find_if(paragraph.properties,
                                   [](const Property& other) { return other.name != charSetsName; });
    }
    paragraph.properties.insert(place, property);
    replaceParagraph(model_, index_, std::move(paragraph), changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    Paragraph paragraph = model_.copyOf(index_);
    const auto found = std::ranges::find(paragraph.properties, name, &Property::fileName);
    const auto place = found - paragraph.properties.begin();
    Property removed = std::move(*found);
    paragraph.properties.erase(found);
    paragraph.keepsProps = true;
    const Undo exactly = replaceParagraph(model_, index_, std::move(paragraph), changes);
    return [&model = model_, index = index_, exactly, place, removed = std::move(removed)](Changes& undone) {
      if (exactly(undone)) return true;
      Paragraph now = model.copyOf(index);
      if (now.property(removed.name) != nullptr ||
          (removed.name == charPropsName && !readCharProps(removed.value, now.text.size()))) {
        return false;
      }
      now.properties.insert(now.properties.begin() + std::min(place, std::ssize(now.properties)), removed);
      replaceParagraph(model, index, std::move(now), undone);
      return true;
    };
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    if (to.id() != id()) return false;
    Paragraph paragraph = model_.copyOf(index_);
    Property& property = *std::ranges::find(paragraph.properties, name, &Property::fileName);
    // A change of suffix shows the same bytes in another way.
    const std::string shown = showProperty(newName, property.value, model_.delimiter());
    Paragraph others = paragraph;
    std::erase_if(others.properties, [&](const Property& other) { return other.serial == property.serial; });
    property = makeProperty(others, newName, shown, property.serial);
    replaceParagraph(model_, index_, std::move(paragraph), changes);
    return true;
  }

 private:
  static void checkNewName(const Paragraph& paragraph, const std::string& name) {
    checkPropertyName(name);
    if (paragraph.property(name) != nullptr)
      throw Refused("the node has a property {} already", excerpt(name));
  }

  Property makeProperty(const Paragraph& paragraph, std::string_view fileName, std::string_view bytes,
                        std::uint32_t serial) const {
    Property property{propertyNameOf(fileName).value(), parseProperty(fileName, bytes, model_.delimiter()),
                      serial, std::string(fileName)};
    checkNewName(paragraph, property.name);
    checkValue(index_, paragraph, property);
    return property;
  }

  Model& model_;
  Index index_;
};

}  // namespace

FolderPtr makeProps(Model& model, Index index) { return std::make_shared<PropsFolder>(model, index); }

}  // namespace relicfs::tioga
