// Defines an entry of a folder, and what dictionaries and lists have in common as tables of entries.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "labels.h"

namespace relicfs::aqua {

// A slot or a cell: one use of a thing, which is any value with its identity. Of all the uses of a thing, one
// is its home and the others are links.
struct Entry {
  // Tells it from all other entries, wherever it moves. At first, a thing's home has the thing's own number.
  Ref place = none;
  // The dictionary, stream, list or array that holds it.
  Ref owner = none;
  Ref thing = none;
  // The data item, which slots can share. Items are written in the order of these numbers, and one number
  // never stands for two things.
  Ref item = none;
  // Orders the slots of a dictionary, and cells of the same position.
  std::int64_t rank = 0;
  std::string name;
  // The name that it had as a link before it became the home. That name is found, but not listed.
  std::string alias;
  // None in a cell.
  std::optional<std::string> key;
  // The key's token, if the source has it.
  Ref keySite = none;
  std::uint8_t action = 0;
  bool isLink = false;
  // A setter that shares a getter's item shows only in @actions.
  bool isHidden = false;

  bool isHome() const { return !isLink && !isHidden; }
  std::string_view stem() const { return Label(name).stem; }
  bool isListedAsFolder() const { return isHome() && isFolder(Label(name).type.value_or(Type::nil)); }
  bool operator==(const Entry&) const = default;
};

// A data item or a cell, as the writer needs it.
struct Item {
  Ref number;
  // `none` for one that is as the source has it at `number`.
  Ref thing = none;
  bool isHome = false;
};

// The entries of one folder, made from the source when they are first needed.
class Table {
 public:
  using Visitor = std::function<void(const Entry&)>;

  virtual ~Table() = default;

  virtual std::shared_ptr<Table> copy() const = 0;

  // In order, hidden ones included.
  virtual void forEach(const Visitor& visit) const = 0;
  virtual std::size_t size() const = 0;
  // How many of them are listed as folders.
  virtual std::size_t folders() const = 0;
  // The listed entry of that name.
  virtual std::optional<Entry> named(std::string_view name) const = 0;
  virtual std::optional<Entry> at(Ref place) const = 0;
  // In the order in which they are written.
  virtual std::vector<Item> items() const = 0;
  virtual std::size_t memory() const = 0;

  // False if it is of the wrong kind, or its name or key is taken.
  virtual bool insert(const Entry& entry) = 0;
  virtual void erase(const Entry& entry) = 0;
};

}  // namespace relicfs::aqua
