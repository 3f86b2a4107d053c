// Declares the folders, files and links of the tree. Each shows one state, the present or a past one.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::zigzag {

// A node of one state, of the kind `Base`. Those of the past are read-only.
template <typename Base>
class InView : public Base {
 public:
  explicit InView(ViewPtr view) : view_(std::move(view)) {}

  Traits traits() const override { return {.readOnly = state().isPast()}; }

 protected:
  const ViewPtr& view() const { return view_; }
  Model& model() const { return view_->model; }
  Space& space() const { return view_->model.space; }
  State& state() const { return view_->state; }
  Ranks& ranks() const { return view_->ranks; }

 private:
  ViewPtr view_;
};

FolderPtr makeTopFolder(const ViewPtr& view);
FolderPtr makeAnnex(Model& model);

FolderPtr makeCellsFolder(ViewPtr view);
FolderPtr makeCellFolder(ViewPtr view, Cell cell);
// The files of a cell that is no clone.
NodePtr makeText(ViewPtr view, Cell cell);
NodePtr makeSpan(ViewPtr view, Cell cell);
// Throws Refused if no file that starts like this could replace the text `old`.
void screenText(std::string_view start, std::string_view old);
NodePtr makeNeighbourLink(ViewPtr view, Cell cell, Slot side);
NodePtr makeAccursedLink(ViewPtr view, Cell cell);
// A link through time, or null if the cell has no such neighbour.
NodePtr makeStepLink(const ViewPtr& view, Cell cell, Step step, bool forward);
bool hasStepLink(const View& view, Cell cell, Step step, bool forward);
// The cell that a user's link leads to. Throws Refused unless it is one of the present.
Cell targetCell(const Node& target);

FolderPtr makeDimensionsFolder(ViewPtr view);
FolderPtr makeRankFolder(ViewPtr view, const Rank& rank);
FolderPtr makeOutlinesFolder(const ViewPtr& view);
ValuePtr makeOutline(ViewPtr view, const Rank& rank);
// Throws Refused if no file that starts like this could be a rank's outline.
void screenOutline(View& view, Rank& rank, std::string_view start);

FolderPtr makeScrollsFolder(const ViewPtr& view);
FolderPtr makeVersionsFolder(Model& model);
FolderPtr makePastsFolder(Model& model);

}  // namespace relicfs::zigzag
