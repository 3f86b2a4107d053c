#include "text.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

// How much is read at once in a pass over the text.
constexpr std::uint64_t chunkLength = 65'536;

// The size of ISO 8859-1 bytes in UTF-8.
std::uint64_t widenedSize(std::string_view bytes) {
  if (isAscii(bytes)) return bytes.size();
  return bytes.size() +
         std::ranges::count_if(bytes, [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
}

}  // namespace

Text::Text(const std::vector<Piece>& pieces) {
  std::uint64_t start = 0;
  for (const Piece& piece : pieces) {
    if (piece.length == 0) continue;
    parts_.push_back({.start = start, .offset = piece.offset, .blob = blobs_.size()});
    blobs_.push_back(piece.blob);
    start += piece.length;
  }
  parts_.push_back({.start = start});
}

std::size_t Text::partAt(std::uint64_t offset) const {
  return std::ranges::upper_bound(parts_, offset, {}, &Part::start) - parts_.begin() - 1;
}

std::string Text::readBlob(std::size_t blob, std::uint64_t offset, std::size_t length) const {
  constexpr std::size_t windowLength = 8192;
  if (length > windowLength / 4 || blobs_[blob]->size() <= windowLength)
    return blobs_[blob]->read(offset, length);
  if (window_.blob != blob || offset < window_.offset ||
      offset + length > window_.offset + window_.bytes.size()) {
    // A region's edges are looked at first, and then its text.
    const std::uint64_t start = offset - std::min<std::uint64_t>(offset, windowLength / 4);
    window_ = {blob, start, blobs_[blob]->read(start, windowLength)};
  }
  return window_.bytes.substr(inMemory(offset - window_.offset), length);
}

std::string Text::read(std::uint64_t start, std::uint64_t end) const {
  end = std::min(end, size());
  std::string bytes;
  for (std::size_t i = partAt(start); start < end; start = parts_[++i].start) {
    const Part& part = parts_[i];
    std::string more = readBlob(part.blob, part.offset + start - part.start,
                                inMemory(std::min(end, parts_[i + 1].start) - start));
    if (bytes.empty()) {
      bytes = std::move(more);
    } else {
      bytes += more;
    }
  }
  return bytes;
}

std::vector<Piece> Text::pieces() const {
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i + 1 < parts_.size(); ++i) {
    const Piece piece{blobs_[parts_[i].blob], parts_[i].offset, parts_[i + 1].start - parts_[i].start};
    if (i != 0 && pieces.back().blob == piece.blob &&
        pieces.back().offset + pieces.back().length == piece.offset) {
      pieces.back().length += piece.length;
    } else {
      pieces.push_back(piece);
    }
  }
  return pieces;
}

std::size_t Text::memory() const {
  return parts_.size() * sizeof(Part) + blobs_.size() * sizeof(BlobPtr) + addedBytes_;
}

bool Text::isAllUtf8() const {
  constexpr std::size_t longestTail = 3;
  for (std::uint64_t at = 0; at < size();) {
    const std::string chunk = read(at, at + chunkLength + longestTail);
    std::size_t length = std::min<std::size_t>(chunk.size(), chunkLength);
    while (length < chunk.size() && continuesCharacter(chunk[length])) ++length;
    if (const std::string_view whole(chunk.data(), length); !isAscii(whole) && !isUtf8(whole)) return false;
    at += length;
  }
  return true;
}

bool Text::isLatin1() const {
  if (!latin1_) {
    const bool latin1 = !isAllUtf8();
    if (latin1) parts_ = measured(parts_);
    latin1_ = latin1;
  }
  return *latin1_;
}

std::vector<Text::Part> Text::measured(const std::vector<Part>& parts) const {
  std::vector<Part> result;
  std::uint64_t shown = parts.front().shownStart;
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
    for (Part part = parts[i]; part.start < parts[i + 1].start;
         part.start += chunkLength, part.offset += chunkLength) {
      part.shownStart = shown;
      result.push_back(part);
      shown += widenedSize(blobs_[part.blob]->read(
          part.offset, inMemory(std::min(chunkLength, parts[i + 1].start - part.start))));
    }
  }
  result.push_back(parts.back());
  result.back().shownStart = shown;
  return result;
}

bool Text::splitsCharacter(std::uint64_t offset) const {
  return offset < size() && (!latin1_ || !*latin1_) && continuesCharacter(read(offset, offset + 1)[0]) &&
         !isLatin1();
}

std::string Text::show(std::string stored) const {
  return isAscii(stored) || !isLatin1() ? std::move(stored) : fromLatin1(stored);
}

std::string Text::store(std::string text) const {
  return isAscii(text) || !isLatin1() ? std::move(text) : toLatin1(text);
}

std::uint64_t Text::shownOffset(std::uint64_t offset) const {
  if (!isLatin1()) return offset;
  const Part& part = parts_[partAt(offset)];
  return part.shownStart + widenedSize(read(part.start, offset));
}

std::uint64_t Text::shownSize(std::uint64_t start, std::uint64_t end) const {
  if (latin1_.value_or(true) && end - start <= chunkLength) {
    const std::string stored = read(start, end);
    return isAscii(stored) || !isLatin1() ? stored.size() : widenedSize(stored);
  }
  return shownOffset(end) - shownOffset(start);
}

std::string Text::showPart(std::uint64_t start, std::uint64_t end, std::uint64_t offset,
                           std::size_t length) const {
  if (offset / 2 > end - start) return {};
  length = inMemory(std::min<std::uint64_t>(length, 2 * (end - start)));
  std::uint64_t skipped = offset;
  if (end - start > chunkLength) {
    if (!isLatin1()) return read(std::min(end, start + offset), std::min(end, start + offset + length));
    const std::uint64_t wanted = shownOffset(start) + offset;
    const Part& part = *std::prev(std::ranges::upper_bound(parts_, wanted, {}, &Part::shownStart));
    start = std::min(end, part.start);
    skipped = wanted - part.shownStart;
    end = std::min(end, start + skipped + length);
  }
  return std::string(clip(show(read(start, end)), skipped, length));
}

std::pair<std::uint64_t, std::uint64_t> Text::partOf(Span span) const {
  if (!span.isProper()) return {0, 0};
  return {std::min<std::uint64_t>(span.start, size()), std::min<std::uint64_t>(span.end, size())};
}

std::string Text::showRegion(Span span) const {
  const auto [start, end] = partOf(span);
  return showValue(show(read(start, end)));
}

std::vector<Replacement> Text::replace(const std::vector<Replacement>& replacements) {
  std::vector<Replacement> inverse;
  std::string added;
  // This counts modulo 2^64, as does the growth in what is shown.
  std::uint64_t growth = 0;
  for (const Replacement& one : replacements) {
    inverse.push_back({one.start + growth, one.bytes.size(), read(one.start, one.start + one.length)});
    growth += one.bytes.size() - one.length;
    added += one.bytes;
  }
  if (inverse.empty()) return inverse;
  addedBytes_ += added.size();
  blobs_.push_back(makeBlob(std::move(added)));

  const std::size_t first = partAt(replacements.front().start);
  const std::size_t last =
      std::min(partAt(replacements.back().start + replacements.back().length) + 1, parts_.size() - 1);
  std::vector<Part> fresh;
  std::uint64_t from = parts_[first].start;
  std::uint64_t to = from;
  const auto keepUntil = [&](std::uint64_t end) {
    for (std::size_t i = partAt(from); from < end; ++i) {
      const std::uint64_t length = std::min(end, parts_[i + 1].start) - from;
      fresh.push_back(
          {.start = to, .offset = parts_[i].offset + from - parts_[i].start, .blob = parts_[i].blob});
      from += length;
      to += length;
    }
  };
  std::uint64_t used = 0;
  for (const Replacement& one : replacements) {
    keepUntil(one.start);
    if (!one.bytes.empty()) fresh.push_back({.start = to, .offset = used, .blob = blobs_.size() - 1});
    from += one.length;
    to += one.bytes.size();
    used += one.bytes.size();
  }
  keepUntil(parts_[last].start);
  fresh.push_back({.start = to});

  fresh.front().shownStart = parts_[first].shownStart;
  if (latin1_.value_or(false)) fresh = measured(fresh);
  const std::uint64_t shownGrowth = fresh.back().shownStart - parts_[last].shownStart;
  for (std::size_t i = last; i < parts_.size(); ++i) {
    parts_[i].start += growth;
    parts_[i].shownStart += latin1_.value_or(false) ? shownGrowth : 0;
  }
  const auto gap = parts_.erase(parts_.begin() + static_cast<std::ptrdiff_t>(first),
                                parts_.begin() + static_cast<std::ptrdiff_t>(last));
  parts_.insert(gap, fresh.begin(), fresh.end() - 1);
  return inverse;
}

}  // namespace relicfs::xpat
