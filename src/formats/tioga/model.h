// Holds a document's tree of nodes, as the file that was read with the edits on top of it.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "bytes/reader.h"
#include "edits/past_nodes.h"
#include "relicfs/tree/match/discards.h"
#include "relicfs/tree/model/sequence.h"

namespace relicfs::tioga {

// A document's tree: the file as it was read, and the edits on top of it. A copy costs only the edits, and
// another thread may use it.
class Model {
 public:
  explicit Model(Parsed parsed, bool isProgram = false);

  const Parsed& parsed() const { return *parsed_; }
  // The line end of the texts in the model: the one that was read. The writer converts if the root has
  // another.
  char delimiter() const { return delimiter_; }

  // Whether its file is named as a Mesa source.
  bool isProgram() const { return isProgram_; }

  bool isEdited(Index index) const { return isEdited_[index]; }
  // The views are valid until that node is edited.
  void view(Index index, ParagraphView& into) const;
  ParagraphView view(Index index) const;
  // With the name of each property's file.
  Paragraph copyOf(Index index) const;
  // As UTF-8; in `buffer` unless the source's own bytes will do.
  std::string_view text(Index index, std::string& buffer) const;

  void set(Index index, Paragraph paragraph);
  // A new node that has no parent yet.
  Index add(Paragraph paragraph);
  std::uint32_t newSerial() { return ++lastSerial_; }

  // Says which edit of a node, or of the document, was the last. An Undo that takes an edit back sets it
  // back.
  using Stamp = std::uint64_t;
  Stamp stamp(Index index) const;
  Stamp stamp() const { return stamp_; }
  void restamp(Index index, Stamp stamp) { edits_.at(index).stamp = stamp; }
  void restamp(Stamp stamp) { stamp_ = stamp; }

  std::size_t childCount(Index parent) const;
  std::vector<Index> children(Index parent) const;
  void listChildren(Index parent, const std::function<void(std::string_view)>& visit) const;
  std::optional<Index> findChild(Index parent, std::string_view name) const;
  // The children's names and order, for changing them.
  Sequence& rearrange(Index parent);

  // Gives `visit` each node in order, with its depth and whether it has children.
  template <typename Visit>
  void walk(Visit visit) const {
    if (orders_.empty()) {
      const auto& records = parsed_->records;
      for (Index i = 0; i < records.size(); ++i) {
        visit(i, std::size_t{records[i].depth},
              i + 1 < records.size() && records[i + 1].depth > records[i].depth);
      }
      return;
    }
    for (std::vector<std::pair<Index, std::size_t>> todo{{0, 0}}; !todo.empty();) {
      const auto [index, depth] = todo.back();
      todo.pop_back();
      const std::vector<Index> below = children(index);
      visit(index, depth, !below.empty());
      for (std::size_t i = below.size(); i-- > 0;) todo.emplace_back(below[i], depth + 1);
    }
  }

  // The node that holds the text, if the file was bare text and still has no more nodes than that.
  std::optional<Index> bareNode() const;
  std::size_t memory() const;

  // What edits have left behind, for those that bring it back and for the log.
  struct Memories {
    // What saves of the outline have removed, and what saves of the text have removed or changed.
    Discards discards;
    PastNodes past;
    // The hash of each node, text and looks that have stood together.
    std::unordered_set<std::uint64_t> styledTexts;
    // Lines for the log.
    std::vector<std::string> remarks;
  };
  Memories& memories() { return *memories_; }

 private:
  struct Edit {
    std::shared_ptr<const Paragraph> paragraph;
    Stamp stamp;
  };

  // The children of a node. Copies of the model share them until one changes them.
  class Order {
   public:
    explicit Order(std::size_t count) : sequence_(std::make_shared<Sequence>(count)) {}
    Order(const Order& other) : sequence_(other.sequence_), isShared_(other.isShared_ = true) {}
    Order& operator=(const Order&) = delete;

    const Sequence* operator->() const { return sequence_.get(); }
    Sequence& edit() {
      if (std::exchange(isShared_, false)) sequence_ = std::make_shared<Sequence>(*sequence_);
      return *sequence_;
    }

   private:
    std::shared_ptr<Sequence> sequence_;
    mutable bool isShared_ = false;
  };

  // Every node's children in a row, as they were read, and where each node's begin.
  struct Families {
    explicit Families(const std::vector<Parsed::Record>& records);

    std::vector<Index> children;
    std::vector<Index> starts;
  };

  const Paragraph* edited(Index index) const;
  std::span<const Index> originalChildren(Index parent) const;
  // Hints come from the text as it was read, so that names hold still.
  std::string originalName(std::span<const Index> siblings, std::size_t place) const;

  std::shared_ptr<const Parsed> parsed_;
  char delimiter_;
  bool isProgram_;
  // Made on first use.
  mutable std::shared_ptr<const Families> families_;
  std::shared_ptr<Memories> memories_ = std::make_shared<Memories>();
  std::vector<bool> isEdited_;
  std::unordered_map<Index, Edit> edits_;
  std::unordered_map<Index, Order> orders_;
  Stamp stamp_ = 0;
  Stamp lastStamp_ = 0;
  std::uint32_t lastSerial_ = mostProperties;
};

}  // namespace relicfs::tioga
