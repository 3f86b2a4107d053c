// Makes the changes of one operation count together or not at all, and keeps both ends of each link in step.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "../model.h"

namespace relicfs::zigzag {

// What an edit did to the present state.
struct Trace {
  // What each changed slot held before it.
  OldValues before;
  // Cells whose ranks count as changed, whether or not their links are.
  std::vector<std::pair<Dim, Cell>> stirred;
  // The ranks through whose folders it was made. Whoever makes it keeps these in step.
  std::vector<RankPtr> through;
  Cell nextFreeBefore = noCell;
};

// Whether a cell is found, and under which name it is listed even while it is blank. Neither is saved.
struct Standing {
  bool isDeleted = false;
  std::string name;

  bool operator==(const Standing&) const = default;
};

constexpr std::string_view masterRingFault =
    "GZigZag hangs at start-up if the home cell's rank on d.masterdim is a ring";

// One operation on the present. Its changes apply at once, and are taken back unless it is committed. The two
// ends of a link always change together.
class Edit {
 public:
  // Throws Refused if the space can take no further save.
  explicit Edit(Model& model);
  ~Edit();
  Edit(const Edit&) = delete;
  Edit& operator=(const Edit&) = delete;

  const State& state() const { return state_; }
  const Trace& trace() const { return trace_; }

  // Takes the next id. Throws Refused past the limit.
  Cell newCell();
  // Makes sure that a plain id is in use.
  void allot(Cell cell);
  // Unlike the other changes, this one waits for the commit.
  void setStanding(Cell cell, Standing standing) { standings_[cell] = std::move(standing); }
  // Sets a cell's own content.
  void setContent(Cell cell, Content content);
  // Sets a cell's own text, unless its content shows that already. Throws Refused.
  void setText(Cell cell, std::string_view text);

  // Readies a dimension for links: a new one is listed, and named on d.masterdim. Throws Refused.
  void prepare(Dim dim);
  // Readies it without naming it on d.masterdim, for a copy of a space.
  void takeAsPrepared(Dim dim) { prepared_.insert(dim); }
  // Links two cells and breaks the links in the way. Throws Refused only if the dimension is not prepared.
  void connect(Dim dim, Cell from, Cell to);
  void cut(Slot side, Cell cell);
  // Takes a cell out of its rank, and joins its former neighbours.
  void excise(Dim dim, Cell cell);

  // Says that the edit is made through a rank's folder, which keeps its name and its entries' names.
  void through(const RankPtr& rank) { trace_.through.push_back(rank); }
  // Says that the edit puts another rank in the place of one; null removes it.
  void replace(const RankPtr& rank, RankPtr successor);

  // Keeps the changes, and reports all that follows from them. Throws Refused if they close d.masterdim.
  Undo commit(Changes& changes);

 private:
  struct Reversal;

  void set(Slot slot, Cell cell, std::uint32_t value);
  void link(Dim dim, Cell from, Cell to);
  void enlist(Dim dim);
  bool cameInUse(Dim dim) const;
  std::vector<Dim> listDimensions(Changes& changes);

  Model& model_;
  Space& space_;
  const State& state_;
  Trace trace_;
  std::set<Dim> prepared_;
  std::map<Cell, Standing> standings_;
  std::vector<std::pair<RankPtr, RankPtr>> replaced_;
  bool isCommitted_ = false;
};

}  // namespace relicfs::zigzag
