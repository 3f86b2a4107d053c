// Keeps something from each of the last saves of a document, within a bound on memory.
#pragma once

#include <deque>

#include "relicfs/tree/model/changes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {

// Small notes last for thousands of saves. A large one lasts for a few, which is enough for a cut and a
// paste.
template <typename Note>
class RecentSaves {
 public:
  struct Entry {
    Note note;
    std::size_t bytes;
    std::uint64_t save;
  };

  // Counts a save, and keeps its note unless that has no bytes. `forget` is shown each note that has to go.
  template <typename Forget>
  void add(Note note, std::size_t bytes, const Forget& forget) {
    ++saves_;
    if (bytes != 0) entries_.push_back({std::move(note), bytes, saves_});
    bytes_ += bytes;
    while (bytes_ > limits::rememberedSize && entries_.front().save != saves_ &&
           (bytes_ > limits::draftSize || saves_ - entries_.front().save >= limits::rememberedSaves)) {
      forget(entries_.front().note);
      bytes_ -= entries_.front().bytes;
      entries_.pop_front();
    }
  }
  void add(Note note, std::size_t bytes) {
    add(std::move(note), bytes, [](const Note&) {});
  }

  // Drops the note of that save, if it is the latest note.
  template <typename Forget>
  void takeBack(std::uint64_t save, const Forget& forget) {
    if (entries_.empty() || entries_.back().save != save) return;
    forget(entries_.back().note);
    bytes_ -= entries_.back().bytes;
    entries_.pop_back();
  }
  void takeBack(std::uint64_t save) {
    takeBack(save, [](const Note&) {});
  }

  // The oldest is first. An entry keeps its address while it is kept.
  const std::deque<Entry>& entries() const { return entries_; }
  std::uint64_t saves() const { return saves_; }
  std::size_t bytes() const { return bytes_; }

 private:
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t saves_ = 0;
};

// Makes the Undo of the save that `memory` has just noted take that note back too. An edit that is wound back
// and made again would otherwise find the notes of its own future, and come out differently.
template <typename Memory>
Undo alsoForgetting(Memory& memory, Undo undo) {
  if (!undo) return {};
  return [&memory, save = memory.saves(), undo = std::move(undo)](Changes& changes) {
    if (!undo(changes)) return false;
    memory.takeBack(save);
    return true;
  };
}

}  // namespace relicfs
