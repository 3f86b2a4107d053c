#include "numbering.h"

#include <algorithm>
#include <utility>

namespace relicfs::aqua {
namespace {

// In the upper half of the result.
std::uint64_t atomHash(Ref stream, std::string_view bytes) {
  return (std::uint64_t{std::hash<std::string_view>()(bytes)} + stream) << 32;
}

}  // namespace

std::uint32_t Numbering::newId(Ref stream) {
  do {
    last_ = std::max(last_ + 1, firstId);
  } while (source_->ids.find(stream, last_) != none);
  return last_;
}

std::uint32_t Numbering::idOf(Ref stream, Ref thing, Part part) {
  const auto [known, isNew] = things_.try_emplace(std::uint64_t{thing} << 1 | static_cast<unsigned>(part));
  if (isNew) known->second = newId(stream);
  return known->second;
}

std::uint32_t Numbering::idOfAtom(Ref stream, std::string_view bytes) {
  const auto [known, isNew] = newAtoms_[stream].try_emplace(std::string(bytes));
  if (isNew) known->second = newId(stream);
  return known->second;
}

Ref Numbering::findAtom(Ref stream, std::string_view bytes) {
  if (!std::exchange(hasAtoms_, true)) {
    source_->ids.forEachValue([&](std::uint32_t at) {
      if ((at & Source::objectBit) == 0)
        atoms_.push_back(atomHash(source_->streamAt(at).begin, source_->token(at).bytes) | at);
    });
    std::ranges::sort(atoms_);
  }
  const std::uint64_t hash = atomHash(stream, bytes);
  for (auto atom = std::ranges::lower_bound(atoms_, hash); atom != atoms_.end() && *atom >> 32 == hash >> 32;
       ++atom) {
    const auto at = static_cast<Ref>(*atom);
    if (source_->token(at).bytes == bytes && source_->streamAt(at).begin == stream) return at;
  }
  return none;
}

}  // namespace relicfs::aqua
