// Lets a node find its rank again by name, since an edit may put another in its place.
#pragma once

#include "nodes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {

// A node that belongs to whichever rank has a certain name.
template <typename Base>
class OfRank : public InView<Base> {
 public:
  OfRank(ViewPtr view, const Rank& rank)
      : InView<Base>(std::move(view)), dim_(rank.dim), label_(rank.label), name_(rank.name) {}

 protected:
  NodeId idAs(Role role) const { return this->state().id(role, label_, dim_); }
  // Null once the rank is gone.
  RankPtr rankIfAny() const { return this->ranks().find(dim_, name_); }
  RankPtr rank() const {
    RankPtr found = rankIfAny();
    if (!found) throw Error(ENOENT, "the rank is gone");
    return found;
  }

 private:
  Dim dim_;
  std::uint32_t label_;
  std::string name_;
};

}  // namespace relicfs::zigzag
