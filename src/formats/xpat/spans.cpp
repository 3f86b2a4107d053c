#include "spans.h"

namespace relicfs::xpat {
namespace {

std::uint64_t digitsOf(std::int64_t number) {
  std::uint64_t digits = 1;
  for (std::int64_t power = 10; power <= number; power *= 10) ++digits;
  return digits;
}

}  // namespace

Spans::Spans(std::vector<Span> spans)
    : stored_(std::move(spans)),
      states_(stored_.size()),
      blocks_((stored_.size() + blockLength - 1) / blockLength),
      live_(stored_.size()) {
  for (Slot slot = 0; slot < size(); ++slot) {
    set(slot, stored_[slot]);
    ++blocks_[slot / blockLength].live;
  }
}

Slot Spans::add(Span span) {
  const auto slot = static_cast<Slot>(size());
  if (slot % blockLength == 0) blocks_.emplace_back();
  stored_.emplace_back();
  states_.push_back({.life = Life::gone});
  set(slot, span);
  setLife(slot, Life::live);
  return slot;
}

void Spans::set(Slot slot, Span span) {
  Block& block = blocks_[slot / blockLength];
  stored_[slot] = {span.start - block.shift, span.end - block.shift};
  states_[slot].unclosed = span.isUnclosed();
  block.low = std::min<std::int64_t>(block.low, span.low());
  block.high = std::max<std::int64_t>(block.high, span.high());
  block.hasUnclosed = block.hasUnclosed || span.isUnclosed();
}

void Spans::setLife(Slot slot, Life life) {
  const int gain = (life == Life::live ? 1 : 0) - (isLive(slot) ? 1 : 0);
  Block& block = blocks_[slot / blockLength];
  block.live = static_cast<std::uint16_t>(block.live + gain);
  live_ += gain;
  states_[slot].life = life;
}

void Spans::forEachNear(std::uint64_t low, std::uint64_t high,
                        const std::function<void(Slot, Span)>& visit) const {
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    const Block& block = blocks_[i];
    if (block.high < static_cast<std::int64_t>(low) || block.low > static_cast<std::int64_t>(high)) continue;
    for (Slot slot = firstOf(i); slot < endOf(i); ++slot) {
      const Span span = at(slot);
      if (span.high() >= low && span.low() <= high && life(slot) != Life::gone) visit(slot, span);
    }
  }
}

bool Spans::shiftAfter(std::uint64_t limit, std::int64_t distance) {
  const auto step = static_cast<std::uint32_t>(distance);
  bool moved = false;
  for (std::size_t i = 0; i < blocks_.size() && distance != 0; ++i) {
    Block& block = blocks_[i];
    if (block.high <= static_cast<std::int64_t>(limit)) continue;
    moved = true;
    if (block.low > static_cast<std::int64_t>(limit)) {
      block.low += distance;
      block.high += distance;
      block.shift += step;
      continue;
    }
    block = {.shift = block.shift, .live = block.live};
    for (Slot slot = firstOf(i); slot < endOf(i); ++slot) {
      if (life(slot) == Life::gone) continue;
      const Span span = at(slot);
      set(slot,
          span.low() <= limit ? span : Span{span.start + step, span.isUnclosed() ? 0 : span.end + step});
    }
  }
  return moved;
}

std::uint64_t Spans::reach() const {
  std::int64_t greatest = 0;
  for (const Block& block : blocks_) greatest = std::max(greatest, block.high);
  return greatest;
}

std::uint64_t Spans::digits(bool withLast) const {
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    const Block& block = blocks_[i];
    if (block.live == 0) continue;
    const std::uint64_t each = digitsOf(block.high);
    if (digitsOf(block.low - 1) == each && !(withLast && block.hasUnclosed)) {
      total += each * block.live * (withLast ? 2 : 1);
      continue;
    }
    for (Slot slot = firstOf(i); slot < endOf(i); ++slot) {
      if (isLive(slot)) total += digitsOf(at(slot).start) + (withLast ? digitsOf(at(slot).last()) : 0);
    }
  }
  return total;
}

std::size_t Spans::memory() const {
  return size() * (sizeof(Span) + sizeof(State)) + blocks_.size() * sizeof(Block);
}

std::size_t nestingOf(const std::vector<Span>& spans) {
  std::vector<Span> open;
  std::size_t deepest = 0;
  for (const Span span : spans) {
    if (!span.isProper()) continue;
    while (!open.empty() && (!open.back().contains(span) || open.back() == span)) open.pop_back();
    open.push_back(span);
    deepest = std::max(deepest, open.size());
  }
  return deepest;
}

}  // namespace relicfs::xpat
