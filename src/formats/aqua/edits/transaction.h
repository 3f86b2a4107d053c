// Makes the steps of one edit count together or not at all, and reports the nodes that they change.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "../model.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::aqua {

// Whether an Undo checks the rules again, or its caller knows that the graph is as the edit left it. A
// trusted edit detaches nothing that it has attached.
enum class Undoing : std::uint8_t { checked, trusted };

// The steps of one edit of the graph. They are taken back unless it is committed.
class Transaction {
 public:
  explicit Transaction(Model& model, Undoing undoing = Undoing::checked) : model_(model), undoing_(undoing) {}
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  Model& model() const { return model_; }

  // These throw Refused if the model is not in a state that allows the step.
  void attach(const Entry& entry);
  void detach(const Entry& entry);
  void replace(const Entry& old, const Entry& next);
  // Changes a thing's type, at most once. The Undo does not cover it.
  void convert(Ref thing, OwnedContent content);

  // Reports what the steps changed. The Undo is null if there were none.
  Undo commit(Changes& changes);

 private:
  struct Step {
    Ref place;
    bool attached;
    // Null for one that a trusted edit has attached, since that is still there when the step is taken back.
    std::shared_ptr<const Entry> entry;

    Entry entryIn(const Model& model) const { return entry ? *entry : model.entryAt(place).value(); }
  };

  static bool undo(Model& model, const std::vector<Step>& steps, Undoing undoing, Changes& changes);
  void checkRestored();

  Model& model_;
  Undoing undoing_;
  std::vector<Step> steps_;
  std::optional<std::pair<Ref, OwnedContent>> converted_;
};

}  // namespace relicfs::aqua
