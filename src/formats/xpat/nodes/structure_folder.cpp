// Shows `structure/`, in which each region is a folder that holds the regions inside it.
#include "../structure.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// Where a region is shown.
struct Nest {
  std::shared_ptr<const Structure> structure;
  Structure::Index index = 0;
  std::size_t depth = 0;
};

class NestLink final : public Link {
 public:
  explicit NestLink(Nest nest) : nest_(std::move(nest)) {}

  NodeId id() const override { return nest_.structure->idOf(Role::nestLink, nest_.index, nest_.depth); }
  Traits traits() const override { return {.permanent = true, .wanders = true}; }

  std::string target() const override {
    std::string path;
    for (std::size_t level = 0; level <= nest_.depth; ++level) path += "../";
    return path += nest_.structure->pathOf(nest_.index);
  }

 private:
  Nest nest_;
};

class NestFolder final : public Folder {
 public:
  // The top has no Structure of its own; it shows the database's present one.
  NestFolder(Database& database, Nest nest) : database_(database), nest_(std::move(nest)) {}

  NodeId id() const override {
    return isTop() ? nodeId(Role::structure) : nest_.structure->idOf(Role::nest, nest_.index, nest_.depth);
  }

  // Listing a large database's top must not cost the sorting of every region.
  std::optional<std::size_t> folderCount() const override {
    constexpr std::size_t mostToSort = 20'000;
    if (isTop() && database_.regionCount() > mostToSort) return std::nullopt;
    return structure()->childCount(nest_.index);
  }

  void list(const Visitor& visit) const override {
    if (!isTop()) visit("text");
    structure()->forEachChild(nest_.index,
                              [&](Structure::Index /*child*/, std::string_view name) { visit(name); });
  }

  NodePtr find(std::string_view name) const override {
    if (name == "text" && !isTop()) return std::make_shared<NestLink>(nest_);
    if (!splitPosition(name)) return nullptr;
    std::shared_ptr<const Structure> tree = structure();
    const auto child = tree->findChild(nest_.index, name);
    return child ? std::make_shared<NestFolder>(database_, Nest{std::move(tree), *child, nest_.depth + 1})
                 : nullptr;
  }

  std::string pattern() const override { return "no new entries, since it follows from regions/"; }

  Undo remove(std::string_view /*name*/, Changes& /*changes*/) override {
    throw Error(EPERM, "structure/ follows from regions/; remove the region's file there");
  }

 private:
  bool isTop() const { return nest_.index == 0; }
  std::shared_ptr<const Structure> structure() const {
    return isTop() ? database_.structure() : nest_.structure;
  }

  Database& database_;
  Nest nest_;
};

}  // namespace

FolderPtr makeStructureFolder(Database& database) { return std::make_shared<NestFolder>(database, Nest()); }

}  // namespace relicfs::xpat
