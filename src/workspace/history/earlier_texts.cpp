#include "earlier_texts.h"

#include <algorithm>

#include "relicfs/tree/model/limits.h"

namespace relicfs {

class EarlierTexts::LazyBytes {
 public:
  LazyBytes(std::function<std::string()> encode, std::shared_ptr<std::mutex> encoding)
      : encode_(std::move(encode)), encoding_(std::move(encoding)) {}

  BlobPtr blob() {
    const std::scoped_lock guard(*encoding_);
    if (!blob_) blob_ = makeBlob(encode_());
    encode_ = nullptr;
    return blob_;
  }

 private:
  std::function<std::string()> encode_;
  std::shared_ptr<std::mutex> encoding_;
  BlobPtr blob_;
};

void EarlierTexts::begin(Image present, Time now) {
  begunAt_ = now;
  forgetStates();
  present_ = {std::move(present)};
}

void EarlierTexts::notePlan(SavePlan& plan, Time now) {
  const std::string& source = present_.image.source;
  if (!encoding_) encoding_ = std::make_shared<std::mutex>();
  for (FileChange& change : plan) {
    std::string path = change.path.empty() ? source : change.path;
    if (!path.starts_with('/')) path = joinPath(parentPath(source), path);
    present_.lazy.erase(path);
    if (change.deferred) {
      const auto lazy = present_.lazy[path] =
          std::make_shared<LazyBytes>(std::move(change.deferred), encoding_);
      change.deferred = [lazy] { return std::string(lazy->blob()->bytes()); };
    }
    present_.image.put(
        {.path = std::move(path), .content = change.content, .modified = change.modified.value_or(now)});
  }
}

void EarlierTexts::remember(const Digest& text, std::size_t weight) {
  constexpr std::size_t mostStates = 256;
  constexpr std::size_t mostWeight = 32 * limits::mebibyte;
  if (const auto same = std::ranges::find(states_, text, &State::text); same != states_.end()) {
    weight_ -= same->weight;
    states_.erase(same);
  }
  states_.push_back({present_.image, present_.lazy, text, weight});
  for (weight_ += weight; states_.size() > mostStates || (weight_ > mostWeight && states_.size() > 1);) {
    weight_ -= states_.front().weight;
    states_.pop_front();
  }
}

void EarlierTexts::forgetStates() {
  states_.clear();
  weight_ = 0;
}

std::optional<Digest> EarlierTexts::newest() const {
  return states_.empty() ? std::nullopt : std::optional(states_.back().text);
}

std::optional<Image> EarlierTexts::find(const Digest& text) const {
  const auto state = std::ranges::find(states_, text, &State::text);
  if (state == states_.end()) return std::nullopt;
  Image image = state->image;
  for (ImageFile& file : image.files) {
    if (const auto lazy = state->lazy.find(file.path); lazy != state->lazy.end())
      file.content = piecesOf(lazy->second->blob());
  }
  return image;
}

}  // namespace relicfs
