#include "column_moves.h"

#include <algorithm>
#include <unordered_set>

namespace relicfs::zigzag {

void ColumnMoves::count(const Texts& old, const Texts& saved) {
  filled_.resize(std::max(filled_.size(), old.size()));
  kept_.resize(filled_.size());
  for (std::size_t i = 0; i < old.size(); ++i) {
    if (old[i].empty()) continue;
    ++filled_[i];
    if (i < saved.size() && old[i] == saved[i]) ++kept_[i];
  }
  std::vector<std::pair<std::string_view, std::uint32_t>> places;
  places.reserve(saved.size());
  for (std::uint32_t k = 0; k < saved.size(); ++k) places.emplace_back(saved[k], k);
  std::ranges::sort(places);
  for (std::uint32_t i = 0; i < old.size(); ++i) {
    const auto equal = std::ranges::equal_range(places, std::string_view(old[i]), {},
                                                [](const auto& place) { return place.first; });
    // A text that fills much of a wide row says nothing about any column.
    if (old[i].empty() || equal.size() > 16) continue;
    for (const auto& [text, k] : equal) {
      if (k != i) ++votes_[{i, k}];
    }
  }
}

void ColumnMoves::settle() {
  struct Move {
    std::size_t votes;
    std::uint32_t from;
    std::uint32_t to;
  };
  std::vector<Move> moves;
  moves.reserve(kept_.size() + votes_.size());
  for (std::uint32_t i = 0; i < kept_.size(); ++i) moves.push_back({kept_[i], i, i});
  for (const auto& [columns, votes] : votes_) moves.push_back({votes, columns.first, columns.second});
  std::erase_if(moves,
                [&](const Move& move) { return move.votes < 2 || 2 * move.votes <= filled_[move.from]; });
  std::ranges::stable_sort(moves, std::greater(), &Move::votes);
  std::unordered_set<std::uint32_t> placed;
  bool hasMoved = false;
  for (const Move& move : moves) {
    sources_.resize(std::max<std::size_t>(sources_.size(), move.to + 1));
    if (sources_[move.to] || !placed.insert(move.from).second) continue;
    sources_[move.to] = move.from;
    hasMoved = hasMoved || move.from != move.to;
  }
  if (!hasMoved) sources_.clear();
}

ColumnMoves::Sources ColumnMoves::sourcesIn(const Texts& old, const Texts& saved) const {
  if (sources_.empty()) return {};
  Sources sources(saved.size());
  std::size_t following = 0;
  std::size_t staying = 0;
  for (std::size_t k = 0; k < saved.size(); ++k) {
    if (k >= sources_.size() || !sources_[k] || *sources_[k] >= old.size()) continue;
    sources[k] = sources_[k];
    if (old[*sources[k]] == saved[k]) ++following;
    if (k < old.size() && old[k] == saved[k]) ++staying;
  }
  return following >= staying ? sources : Sources();
}

}  // namespace relicfs::zigzag
