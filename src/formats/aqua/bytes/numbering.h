// Finds ids for the objects and atoms that edits have made.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "source.h"

namespace relicfs::aqua {

// Gives ids to what edits have made. They are ids that the source does not use, and they last from one save
// to the next.
class Numbering {
 public:
  explicit Numbering(std::shared_ptr<const Source> source)
      : source_(std::move(source)), last_(source_->ids.greatest()) {}

  // A String, an Array or a Float is a dictionary around a block, and each has an id.
  enum class Part : std::uint8_t { whole, block };

  std::uint32_t idOf(Ref stream, Ref thing, Part part);
  // Where the source defines an atom with these bytes in that stream, or `none`. Equal atoms are one object.
  Ref findAtom(Ref stream, std::string_view bytes);
  // The id of an atom that the source does not have.
  std::uint32_t idOfAtom(Ref stream, std::string_view bytes);

 private:
  std::uint32_t newId(Ref stream);

  std::shared_ptr<const Source> source_;
  std::uint32_t last_;
  std::unordered_map<std::uint64_t, std::uint32_t> things_;
  std::map<Ref, std::unordered_map<std::string, std::uint32_t>> newAtoms_;
  // The source's atoms, each as a hash above an offset, sorted. Made when it is first needed.
  std::vector<std::uint64_t> atoms_;
  bool hasAtoms_ = false;
};

}  // namespace relicfs::aqua
