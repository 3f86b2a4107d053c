// Turns the object graph into tokens, and keeps each id, order and padding that the source had.
#pragma once

#include <functional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "writer.h"

namespace relicfs::aqua {

// One attempt at writing a model. What no edit has touched is taken token by token from the source, so that
// each atom and object is still defined before it is referred to, whatever was removed or moved.
class Encoder {
 public:
  // Thrown where the file cannot be written in this way of defining.
  struct Unfit {};

  Encoder(const Model& model, Numbering& numbering, Defining defining);

  std::string run();

 private:
  struct Slot {
    Ref keySite;
    std::string_view key;
    std::uint8_t action;
    std::size_t index;
  };

  // One data item of a String, an Array or a Float: its key, and what writes it.
  using Field = std::pair<std::string_view, std::function<void()>>;

  // The graph. Those that return a Ref give the end of what they have read of the source, or
  // `none`.
  Ref copy(Ref site);
  void use(const Item& item);
  Ref use(Ref thing, Ref site, bool isHome);
  bool staysForward(Ref thing, Ref site) const;
  bool refer(Ref thing, Ref site, bool isHome);
  Ref copyDefinition(Ref thing);
  Ref verbatimSize(Ref site) const;
  Ref copyChildren(Ref thing, const Token& head);
  void stream(Ref thing);
  void sourceAtom(Ref definition, bool mayWait);
  void atom(std::string_view bytes);
  std::uint32_t idOf(Ref thing);
  bool isInTree(Ref thing);
  void enter();
  void leave(char closing);

  // What edits have made or changed, keeping all that it can of what the source had there.
  void define(Ref thing);
  void bareText(std::string_view bytes, bool isWide);
  void blob(std::uint32_t id, std::string_view bytes);
  void openArray(std::uint32_t id, std::size_t count);
  void dictionary(Ref thing);
  void dictionary(Ref thing, std::size_t items, const std::function<void(std::size_t)>& putItem,
                  const std::vector<Slot>& slots);
  void key(const Slot& slot);
  void record(Ref thing, const Shape& came, std::vector<Field> fields);
  Field counter(std::string_view name, std::size_t number);
  Shape shapeAs(Ref thing, Type type) const;
  std::uint32_t blockId(Ref thing, const Shape& came);
  void string(Ref thing, std::string_view text);
  void real(Ref thing, std::string_view number);
  void list(Ref thing, const Content& content);

  const Model& model_;
  const Source& source_;
  Numbering& numbering_;
  Defining defining_;
  std::string out_;
  Ref stream_ = none;
  Layout layout_ = Layout::cel;
  std::size_t levels_ = 0;
  // By thing. The source's atoms go by the byte after their offset, which is the thing of their first use.
  std::vector<bool> defined_;
  // The indexes of `defined_` that forward references count on.
  std::vector<Ref> promised_;
  std::unordered_set<std::uint32_t> definedNewAtoms_;
  std::unordered_map<Ref, bool> inTree_;
};

}  // namespace relicfs::aqua
