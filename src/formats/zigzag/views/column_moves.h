// Finds where the columns of a table have gone, from all its rows together. One row alone cannot tell equal
// fields apart, nor a changed field from one that has taken its place.
#pragma once

#include <map>
#include <optional>

#include "fields.h"

namespace relicfs::zigzag {

class ColumnMoves {
 public:
  // For each new column, the old one that it is.
  using Sources = std::vector<std::optional<std::uint32_t>>;

  // Call this for each row that the table had and still has, and then `settle`.
  void count(const Texts& old, const Texts& saved);
  void settle();

  // Empty unless columns have moved and the row has gone along with them.
  Sources sourcesIn(const Texts& old, const Texts& saved) const;

 private:
  // By old and new column, the rows in which both have one text that is not empty.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> votes_;
  // By old column, the rows in which it is not empty, and those in which it has kept its text.
  std::vector<std::size_t> filled_;
  std::vector<std::size_t> kept_;
  Sources sources_;
};

}  // namespace relicfs::zigzag
