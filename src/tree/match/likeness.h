// Measures how alike texts look, by the runs of three characters that they share.
#pragma once

#include <string_view>

#include "bag.h"
#include "relicfs/tree/match/effort.h"

namespace relicfs::matching {

class Likeness {
 public:
  // Of a text's runs, how many were found, and how many it has.
  struct Share {
    std::size_t found = 0;
    std::size_t size = 0;
  };

  explicit Likeness(Effort& effort) : effort_(effort) {}

  // Sets the text that others are compared with. It must outlast that use.
  void set(std::string_view text);
  // From 0 to 1.
  double with(std::string_view other);

  // Uses up the runs that a piece shares with the text, so that later pieces find only the rest.
  Share take(std::string_view piece);
  // How many runs the text has, once something has been taken.
  std::size_t size() const { return size_; }

 private:
  Effort& effort_;
  std::string_view text_;
  bool isLoaded_ = false;
  Bag runs_;
  std::size_t size_ = 0;
};

}  // namespace relicfs::matching
