// Finds the runs of tokens that stand once in each of two sequences. They are landmarks even where no single
// token is rare.
#include "tokens.h"

namespace relicfs::matching {
namespace {

// Gives `visit` the start and the hash of each sampled run.
template <typename Visit>
void forEachRun(Tokens tokens, std::size_t length, std::uint32_t sampling, const Visit& visit) {
  constexpr std::uint64_t base = 0x100000001B3U;
  std::uint64_t power = 1;
  for (std::size_t i = 0; i < length; ++i) power *= base;
  std::uint64_t hash = 0;
  for (std::size_t end = 0, filled = 0; end < tokens.size(); ++end) {
    if (tokens[end] == none) {
      hash = filled = 0;
      continue;
    }
    hash = hash * base + hashOn(0, tokens[end]);
    if (++filled > length) hash -= power * hashOn(0, tokens[end - length]);
    if (filled >= length && static_cast<std::uint32_t>(hashOn(hash, 0) >> 40) % sampling == 0)
      visit(static_cast<std::uint32_t>(end + 1 - length), hash);
  }
}

}  // namespace

Pairs uniqueRuns(Tokens before, Tokens after, std::size_t length, std::uint32_t sampling) {
  constexpr std::uint32_t several = none - 1;
  Numbering runs;
  Pairs places;
  forEachRun(before, length, sampling, [&](std::uint32_t start, std::uint64_t hash) {
    const std::uint32_t run = runs.add(hash);
    if (run == places.size()) return places.push_back({start, none});
    places[run].old = several;
  });
  forEachRun(after, length, sampling, [&](std::uint32_t start, std::uint64_t hash) {
    if (const std::uint32_t run = runs.find(hash); run != none)
      places[run].now = places[run].now == none ? start : several;
  });
  std::erase_if(places, [](Pair place) { return place.old >= several || place.now >= several; });
  return places;
}

}  // namespace relicfs::matching
