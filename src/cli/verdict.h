// Prints what `relicfs check` has found, as lines or as JSON.
#pragma once

#include <string>

#include "relicfs/tree/model/document.h"

namespace relicfs::cli {

// What `check` found out about one file or folder.
struct Verdict {
  std::string path;
  std::string format;
  Report report;
  // Why it cannot be read; empty if it can.
  std::string failure;
  // It merely stood in a folder, and is not a source.
  bool skipped = false;
};

// Prints verdicts as lines or as one JSON object, and then their summary.
class VerdictPrinter {
 public:
  explicit VerdictPrinter(bool json);

  void print(const Verdict& verdict);
  // True if no source was damaged.
  bool finish() const;

 private:
  void printJson(const Verdict& verdict, std::string_view status) const;

  bool json_;
  std::size_t identical_ = 0;
  std::size_t changing_ = 0;
  std::size_t damaged_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace relicfs::cli
