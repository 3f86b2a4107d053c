#include "likeness.h"

#include <algorithm>

#include "letters.h"

namespace relicfs::matching {
namespace {

// A text counts as standing between spaces, and spaces in a row as one.
template <typename Visit>
void forEachTriple(std::string_view text, const Visit& visit) {
  constexpr int bits = 21;
  std::uint64_t triple = U' ';
  char32_t last = U' ';
  for (bool isOver = false; !isOver;) {
    isOver = text.empty();
    const char32_t letter = isOver ? U' ' : takeLetter(text);
    if (letter == U' ' && last == U' ') continue;
    last = letter;
    triple = (triple << bits | letter) & (UINT64_MAX >> 1);
    if (triple >> 2 * bits != 0) visit(triple);
  }
}

}  // namespace

void Likeness::set(std::string_view text) {
  text_ = text;
  isLoaded_ = false;
}

Likeness::Share Likeness::take(std::string_view piece) {
  if (!isLoaded_) {
    effort_.spend(text_.size());
    runs_.restart(std::min<std::size_t>(text_.size(), 1024));
    size_ = 0;
    forEachTriple(text_, [&](std::uint64_t triple) {
      runs_.add(triple);
      ++size_;
    });
    isLoaded_ = true;
  }
  effort_.spend(piece.size() + 1);
  Share share;
  forEachTriple(piece, [&](std::uint64_t triple) {
    share.found += runs_.take(triple) ? 1 : 0;
    ++share.size;
  });
  return share;
}

double Likeness::with(std::string_view other) {
  // Between texts of such different lengths it could only be close to 0.
  const auto [shorter, longer] = std::minmax({text_.size(), other.size()});
  if (longer > 32 * (shorter + 8)) return 0;
  runs_.refill();
  const Share share = take(other);
  return size_ + share.size == 0
             ? 1
             : 2 * static_cast<double>(share.found) / static_cast<double>(size_ + share.size);
}

}  // namespace relicfs::matching
