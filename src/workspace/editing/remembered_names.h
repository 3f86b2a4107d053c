// Owns what comes back if a name is written again. Whatever a name remembers is a step that can be taken
// back:
//   - the removal of its entry, which is taken back when the name is made again;
//   - the write that emptied its value, or the last close of a draft that is still open, which the next text
//     takes the place of, so that it is a difference from the state before;
//   - the write of a file that stood in for a link, which is taken back if the link is put back.
// Every write and removal in a document goes through here. It knows nothing of inodes.
#pragma once

#include <map>
#include <unordered_map>

#include "relicfs/workspace/terms.h"
#include "steps.h"

namespace relicfs {

class RememberedNames {
 public:
  explicit RememberedNames(const Clock& clock) : clock_(clock) {}

  struct Writer {
    // The file that is being written, if it may be closed again; otherwise 0.
    InodeNumber file = 0;
    // The link whose place that file has taken, if it has.
    std::optional<Spot::Key> link;
  };
  // Saves bytes under a name that is a value's, was one until it was emptied, or is free. Throws Refused.
  void write(const Spot& spot, const SharedBytes& bytes, const Writer& writer, Outcome& outcome);
  // A value has been given the text that it has.
  void noteUnchanged(const Spot& spot);
  void remove(const Spot& spot, Outcome& outcome, std::optional<Duration> when = std::nullopt);
  // An edit of another kind has happened, which cannot be taken back. It may have made that name.
  void noteOtherEdit(const Spot& spot);

  // The kind of the entry that was removed under a name that is free now.
  std::optional<Kind> removedKind(const Spot& spot) const;
  bool wasEmptied(const Spot& spot) const;
  // Brings that entry back, and says when it was removed. None if that cannot be done.
  std::optional<Duration> takeBackRemoval(const Spot& spot, Outcome& outcome);
  // Takes back what a file in that link's place has saved, and gives its text. None if nothing was.
  std::optional<std::string> takeBackStandIn(const Spot& link, Outcome& outcome);
  void forgetStandIn(const Spot& link);
  // Whether the value at `spot` held `text` until another value was emptied. Unless `isWhole`, it is enough
  // that it started with `text`.
  bool wasLostToEmptying(const Spot& spot, std::string_view text, bool isWhole, Outcome& outcome);

  // Whether a text that the file saves there would take the place of an earlier write.
  bool wouldAmend(const Spot& spot, InodeNumber file);
  // A file's draft has brought back an earlier state of the document, which no step can undo. `stands` is
  // false once that has been taken back in another way.
  void noteReturn(InodeNumber file, OpenDocument& document, bool stands);
  // Whether that is still the document's latest edit.
  bool endsInReturn(InodeNumber file) const;

  // The document that a file's draft has been saved in, or null.
  OpenDocument* documentOfDraft(InodeNumber file) const;
  void takeBackDraft(InodeNumber file, Outcome& outcome);
  void endDraft(InodeNumber file);

  // Drops every Undo of a document.
  void letGo(const OpenDocument& document);

 private:
  struct Memory {
    explicit Memory(OpenDocument& document) : steps(document) {}

    Steps steps;
    std::map<Spot::Key, StepPtr> removed;
    std::map<Spot::Key, StepPtr> emptied;
    std::map<Spot::Key, StepPtr> standIns;
  };

  Memory& memoryOf(const Spot& spot);
  const Memory* findMemory(const Spot& spot) const;
  StepPtr stepToAmend(Memory& memory, const Spot& spot, InodeNumber file);

  const Clock& clock_;
  std::unordered_map<const OpenDocument*, Memory> memories_;
  std::unordered_map<InodeNumber, std::pair<OpenDocument*, StepPtr>> drafts_;
  // With the number of the edit.
  std::unordered_map<InodeNumber, std::pair<OpenDocument*, std::uint64_t>> returns_;
};

}  // namespace relicfs
