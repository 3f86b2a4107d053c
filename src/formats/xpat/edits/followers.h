// Decides what one edit of the text does to the regions in and near it.
#pragma once

#include "../database.h"
#include "alignment.h"

namespace relicfs::xpat {

// A region in or at the edited stretch, and what becomes of it.
struct Follower {
  SetIndex set = 0;
  Slot slot = 0;
  Span before;
  Span after;
  // It is Life::gone for one that comes back with its pasted text.
  Life life = Life::live;
  bool touched = false;
  bool deleted = false;

  bool comesBack() const { return life == Life::gone; }
};

struct EditPlan {
  std::vector<Replacement> replacements;
  std::vector<Follower> followers;
  // The regions that come back with their text, but whose set has been numbered afresh since.
  std::map<SetIndex, std::vector<Span>> additions;
  // Whether regions may have changed places.
  bool reorders = false;
  // What it deletes.
  std::vector<Cutting> cuttings;
};

// Whether the user can see a region before the edit.
inline bool isSeen(const Database& database, const Follower& one) {
  return one.life == Life::live && database.sets[one.set].present;
}

// `edited` is the region that was saved, if it was not the whole text. Changes nothing, and throws Refused.
EditPlan planEdit(const Database& database, const Stretch& stretch, std::optional<Span> edited);

}  // namespace relicfs::xpat
