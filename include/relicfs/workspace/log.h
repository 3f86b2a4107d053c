#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <functional>
#include <string>

#include "relicfs/store/clock.h"

namespace relicfs {

// What `.relicfs/log` shows: the latest lines, each dated and safe for a terminal.
class Log {
 public:
  explicit Log(const Clock& clock) : clock_(clock) {}

  template <typename... Args>
  void add(fmt::format_string<Args...> line, Args&&... args) {
    addLine(fmt::format(line, std::forward<Args>(args)...));
  }

  const std::string& text() const { return text_; }
  // How many lines there have been.
  std::uint64_t count() const { return count_; }

  // Also gets each line, without its date.
  std::function<void(const std::string&)> echo;

 private:
  void addLine(std::string_view line);

  const Clock& clock_;
  std::string text_;
  std::uint64_t count_ = 0;
};

}  // namespace relicfs
