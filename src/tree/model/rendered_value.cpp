#include "relicfs/tree/model/rendered_value.h"

#include <list>
#include <mutex>
#include <unordered_map>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {
namespace {

// The rendered texts that wait to be read. Documents on several threads share it.
class Shelf {
 public:
  // It is never destroyed, since a value may outlive any static.
  static Shelf& only() {
    static auto* const shelf = new Shelf;
    return *shelf;
  }

  void put(const Value* owner, std::string text, bool isHalfRead) {
    const std::lock_guard lock(mutex_);
    bytes_ += text.capacity();
    places_[owner] = texts_.insert(texts_.begin(), {owner, std::move(text), isHalfRead});
    if (bytes_ <= mostBytes) return;
    std::size_t halfRead = 0;
    for (const Kept& kept : texts_) halfRead += kept.isHalfRead ? 1 : 0;
    for (auto end = texts_.end(); bytes_ > mostBytes && std::prev(end) != texts_.begin();) {
      const auto oldest = std::prev(end);
      if (oldest->isHalfRead && halfRead-- <= mostReaders) {
        end = oldest;
      } else {
        remove(oldest);
      }
    }
  }

  std::optional<std::string> take(const Value* owner) {
    const std::lock_guard lock(mutex_);
    const auto place = places_.find(owner);
    return place == places_.end() ? std::nullopt : std::optional(remove(place->second));
  }

 private:
  static constexpr std::size_t mostBytes = 16 * limits::mebibyte;
  // So many texts of any size can be read side by side, as by diff, without pushing each other out.
  static constexpr std::size_t mostReaders = 4;

  struct Kept {
    const Value* owner;
    std::string text;
    bool isHalfRead;
  };

  std::string remove(std::list<Kept>::iterator kept) {
    bytes_ -= kept->text.capacity();
    std::string text = std::move(kept->text);
    places_.erase(kept->owner);
    texts_.erase(kept);
    return text;
  }

  std::mutex mutex_;
  // The last used comes first.
  std::list<Kept> texts_;
  std::unordered_map<const Value*, std::list<Kept>::iterator> places_;
  std::size_t bytes_ = 0;
};

}  // namespace

RenderedValue::~RenderedValue() {
  if (size_) Shelf::only().take(this);
}

std::string RenderedValue::take() const {
  std::optional<std::string> kept = Shelf::only().take(this);
  if (kept && edition_ == edition()) return std::move(*kept);
  kept.reset();
  std::string text = render();
  edition_ = edition();
  size_ = text.size();
  served_ = 0;
  return text;
}

std::string RenderedValue::read() const { return take(); }

std::uint64_t RenderedValue::size() const {
  if (!size_ || edition_ != edition()) Shelf::only().put(this, take(), false);
  return size_.value_or(0);
}

std::string RenderedValue::readPart(std::uint64_t offset, std::size_t length) const {
  if (size_ && edition_ == edition() && offset >= *size_) return {};
  std::string text = take();
  if (offset == 0 && length >= text.size()) return text;
  std::string part(clip(text, offset, length));
  // The parts may be asked for in any order.
  served_ += part.size();
  if (served_ < text.size()) Shelf::only().put(this, std::move(text), true);
  return part;
}

}  // namespace relicfs
