// Makes the steps of one edit count together or not at all, and reports the nodes that they change.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "../model.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::aqua {

// Whether an Undo checks the rules again, or its caller knows that the graph is as the edit left it.
enum class Undoing : std::uint8_t { checked, trusted };

// The steps of one edit of the graph. They are taken back unless it is committed.
class Transaction {
 public:
  explicit Transaction(Model& model) : model_(model) {}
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
  Undo commit(Changes& changes, Undoing undoing = Undoing::checked);

 private:
  struct Step {
    Entry entry;
    bool attached;
  };

  static bool undo(Model& model, const std::vector<Step>& steps, Undoing undoing, Changes& changes);
  void checkRestored();

  Model& model_;
  std::vector<Step> steps_;
  std::optional<std::pair<Ref, OwnedContent>> converted_;
};

}  // namespace relicfs::aqua
