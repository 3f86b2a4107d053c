// Keeps something from each of the last saves of a document, within a bound on memory.
#pragma once

#include <deque>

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

  // The oldest is first. An entry keeps its address while it is kept.
  const std::deque<Entry>& entries() const { return entries_; }
  std::uint64_t saves() const { return saves_; }
  std::size_t bytes() const { return bytes_; }

 private:
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t saves_ = 0;
};

}  // namespace relicfs
