// Defines the folders, values and links as which every format shows a document, and the edits that they take.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/clock.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs {

enum class Kind : std::uint8_t { folder, value, link };

// How a node takes part in file operations.
struct Traits {
  // It cannot be written. In a folder, nothing can be created, removed or renamed, scratch files included.
  bool readOnly = false;
  // A value or link that must exist or is derived: removing it only hides it, and the format is not asked.
  bool permanent = false;
  // A permanent link whose target moves with other edits. Making it again with any target changes nothing, so
  // that an older copy of the tree can be restored.
  bool wanders = false;
};

class Folder;
class Value;
class Link;

// A small handle on one place in a document's model, made when asked for. It shows the model's present
// state through every edit, moves included, and is not used once its entry is gone. The document outlives
// it, and calls never overlap. Every edit checks first: when it throws, nothing has changed.
class Node {
 public:
  virtual ~Node() = default;

  virtual Kind kind() const = 0;
  virtual NodeId id() const = 0;
  virtual Traits traits() const { return {}; }
  // Its date, if the format records one.
  virtual std::optional<Time> modified() const { return std::nullopt; }

  // The node as its kind, or null if it is of another.
  Folder* asFolder();
  Value* asValue();
  Link* asLink();
};

using NodePtr = std::shared_ptr<Node>;
using FolderPtr = std::shared_ptr<Folder>;
using ValuePtr = std::shared_ptr<Value>;

// A regular file.
class Value : public Node {
 public:
  Kind kind() const final { return Kind::value; }

  // The file's bytes, final newline included.
  virtual std::string read() const = 0;
  // The length of read(). Every listed value is asked, so override it where reading is dear.
  virtual std::uint64_t size() const { return read().size(); }
  // A part of read(), cut off at its end. Override it where a value can be large.
  virtual std::string readPart(std::uint64_t offset, std::size_t length) const;

  // Takes the file's bytes as a program saved them (see text.h). Throws Refused. If they mean what the value
  // holds already, it reports no change and may return no Undo.
  virtual Undo write(std::string_view bytes, Changes& changes);
  // For a view, what Folder::screen is for an entry: throws Refused if no text that starts so could be saved.
  virtual void screen(std::string_view /*start*/) const {}
};

// A symlink.
class Link : public Node {
 public:
  Kind kind() const final { return Kind::link; }

  // A path relative to the link's folder.
  virtual std::string target() const = 0;
  // Points the link at another node of the same document. Throws Refused.
  virtual void retarget(Node& target, Changes& changes);
};

// A directory. A name, ours or the user's, lasts as long as the document is open. No format's name starts
// with a dot.
class Folder : public Node {
 public:
  using Visitor = std::function<void(std::string_view name)>;

  Kind kind() const final { return Kind::folder; }

  // Gives each listed name, in the order of the document.
  virtual void list(const Visitor& visit) const = 0;
  // The entry of exactly that name, or null. It follows list() for every name, so it must not scan.
  virtual NodePtr find(std::string_view name) const = 0;
  // The name of the entry that a link's target means, where find() gives none; empty if there is none.
  virtual std::string nameMeantBy(std::string_view /*name*/) const { return {}; }
  // How many listed entries are folders, if that can be known. Every listed folder is asked, so override it.
  virtual std::optional<std::size_t> folderCount() const;

  // Whether the entry of that name has its place by the position that the name starts with.
  virtual bool isOrdered(std::string_view name) const;
  // Whether a new entry of that name and kind would belong to the document. Any other file is scratch, so
  // no editor's side file may fit.
  virtual bool fits(std::string_view name, Kind kind) const;
  // The names that fit, in words, for a refusal: "a position and an id, such as 004-710".
  virtual std::string pattern() const;
  // Throws Refused if no text that starts with `start` could be saved under that name, new or not.
  virtual void screen(std::string_view name, std::string_view start) const;

  // These add an entry under a free name that fits; find() then gives it. They throw Refused or NotYet.
  virtual void addValue(std::string_view name, std::string_view bytes, Changes& changes);
  virtual void addLink(std::string_view name, Node& target, Changes& changes);
  // What the new folder lists by itself is hidden until it is written or reported as changed.
  virtual void addFolder(std::string_view name, Changes& changes);

  // Removes an entry that is not permanent, a folder with all that it holds. Throws Refused.
  virtual Undo remove(std::string_view name, Changes& changes);
  // Moves an entry that is not permanent, hidden state and all, to a free name that fits `to`: a folder of
  // the same document, perhaps this one, and not below the entry. Throws Refused. Returns false if the
  // format sees no move in it; a value or link is then added there and removed here.
  virtual bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes);
};

inline Folder* Node::asFolder() { return kind() == Kind::folder ? static_cast<Folder*>(this) : nullptr; }
inline Value* Node::asValue() { return kind() == Kind::value ? static_cast<Value*>(this) : nullptr; }
inline Link* Node::asLink() { return kind() == Kind::link ? static_cast<Link*>(this) : nullptr; }

}  // namespace relicfs
