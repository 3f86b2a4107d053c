// The latest writes and removals of one document, each of which can be taken back and made again. A format's
// Undo is exact only if every later edit has been taken back. So to change a step in the middle, the later
// ones are wound back, and afterwards replayed.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "../inodes/drafts.h"
#include "relicfs/tree/model/node.h"

namespace relicfs {

class OpenDocument;

// A name in a folder of a document.
struct Spot {
  using Key = std::pair<NodeId, std::string>;

  NodePtr find() const { return folder->find(name); }
  // It stays the same when the folder moves.
  Key key() const { return {folder->id(), name}; }

  OpenDocument* document = nullptr;
  FolderPtr folder;
  std::string name;
  // From the document's top. It may lead through links.
  std::string path;
};

// What one operation has done to a document.
struct Outcome {
  // What the user's edit has changed, and what taking back and replaying has.
  Changes edited;
  Changes shifted;
  // How many edits have been taken back before any save saw them, and whether a saved one has.
  std::size_t cancelled = 0;
  bool undidSaved = false;
};

struct Step {
  Spot::Key key;
  std::string path;
  // What was written; null for a removal.
  SharedBytes bytes;
  // Null if it changed nothing.
  Undo undo;
  // Whether it left its value empty, or took it away.
  bool emptied = false;
  // The node as it was, to tell whether a replay meets the same.
  NodeId id;
  Kind kind = Kind::value;
  std::uint64_t before = 0;
  // When it was first made, and how many of its document's saves had begun. Amending it changes neither,
  // since the source may hold its earlier text.
  Duration time{};
  std::optional<std::uint64_t> saves;
};

using StepPtr = std::shared_ptr<Step>;

class Steps {
 public:
  explicit Steps(OpenDocument& document) : document_(document) {}

  // Makes a step at `spot`, which must lead to a node, as the latest. Throws what the format throws.
  void make(const StepPtr& step, const Spot& spot, Changes& changes);
  // Takes a step back, wherever it stands. False if that cannot be done, and then nothing has changed.
  bool takeBack(const StepPtr& step, Outcome& outcome);
  // Makes it as if a step had written `bytes` instead. False if it cannot, as when a later edit rests on what
  // it did, and then nothing has changed. The same holds if the format refuses the bytes, which may throw.
  bool amend(const StepPtr& step, const Spot& spot, const SharedBytes& bytes, Outcome& outcome);
  // Whether `test` holds for the document as it was before the earliest emptying that is still remembered.
  bool heldBeforeEmptying(const std::function<bool()>& test, Outcome& outcome);

  // An edit has happened that cannot be taken back, so no earlier one can be wound back to.
  void cutOff() { steps_.clear(); }
  // Forgets the earliest steps, as far as nothing refers to them or there are too many.
  void trim();

 private:
  void perform(Step& step, const Spot& spot, Changes& changes) const;
  std::optional<Spot> locate(const Step& step) const;
  bool rewindTo(std::size_t index, Changes& changes);
  bool replayNext(Changes& changes, bool onlyIfUntouched);
  bool replayUntouched(Changes& changes);
  void replayAll(Changes& changes);
  bool amendInPlace(std::size_t index, const SharedBytes& bytes, Outcome& outcome);
  std::size_t indexOf(const StepPtr& step) const;
  void countUndone(const Step& step, Outcome& outcome) const;

  OpenDocument& document_;
  std::deque<StepPtr> steps_;
  // How many of the latest steps are wound back. It is 0 between calls.
  std::size_t wound_ = 0;
};

}  // namespace relicfs
