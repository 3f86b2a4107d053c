// Writes a model as a file, and chooses where each shared object is defined.
#pragma once

#include <atomic>
#include <string>

#include "../model.h"
#include "numbering.h"

namespace relicfs::aqua {

// Which use of a shared object holds its definition.
enum class Defining : std::uint8_t {
  // The first, except that the source's forward references stay.
  asRead,
  // The first, as the original needs it.
  atFirstUse,
  // Its home, with forward references before it.
  atHome,
};

// Turns the states of one model into files, one at a time, and on any thread.
class Writer {
 public:
  explicit Writer(const Model& model) : numbering_(model.sharedSource()) {}

  // If `defining` leaves an object undefined or nests it too deeply, the next way is taken.
  std::string write(const Model& model, Defining defining = Defining::asRead);
  // A line for the log, if that has led to forward references since the last call. It may overlap with a
  // write.
  std::optional<std::string> takeRemark();

 private:
  Numbering numbering_;
  std::atomic<bool> wentForward_ = false;
};

}  // namespace relicfs::aqua
