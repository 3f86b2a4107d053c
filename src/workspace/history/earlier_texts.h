// The states that a document in memory has been in since its last edit that was not of the whole text, by
// their texts. They need never have been saved. A text that is saved again brings its state back, byte for
// byte; the history does the same for states that have left this memory.
#pragma once

#include <deque>
#include <mutex>

#include "relicfs/store/history/image.h"

namespace relicfs {

class EarlierTexts {
 public:
  // Forgets all, and starts from those files.
  void begin(Image present, Time now = {});
  Time begunAt() const { return begunAt_; }
  bool hasBegun() const { return !present_.image.files.empty(); }
  // Takes note of a plan that the document has made. What it defers is from now on worked out at most once,
  // and never on two threads at a time.
  void notePlan(SavePlan& plan, Time now);
  // The document has become that image.
  void noteReturn(Image image) { present_ = {std::move(image)}; }

  // Remembers the state after the last plan. `weight` is roughly its memory.
  void remember(const Digest& text, std::size_t weight);
  void forgetStates();
  std::size_t memory() const { return weight_; }

  // The text of the state that was remembered last.
  std::optional<Digest> newest() const;
  std::optional<Image> find(const Digest& text) const;

 private:
  class LazyBytes;

  struct State {
    Image image;
    // These replace the content of some of its files.
    std::map<std::string, std::shared_ptr<LazyBytes>> lazy;
    Digest text{};
    std::size_t weight = 0;
  };

  Time begunAt_;
  State present_;
  std::deque<State> states_;
  std::size_t weight_ = 0;
  std::shared_ptr<std::mutex> encoding_;
};

}  // namespace relicfs
