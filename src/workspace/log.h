// What `.relicfs/log` shows: the latest lines, each dated and safe for a terminal.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <set>
#include <string>

#include "relicfs/store/clock.h"
#include "relicfs/workspace/terms.h"

namespace relicfs {

class Log {
 public:
  Log(const Clock& clock, Echo echo) : clock_(clock), echo_(std::move(echo)) {}

  template <typename... Args>
  void add(LogKind kind, fmt::format_string<Args...> line, Args&&... args) {
    addLine(kind, fmt::format(line, std::forward<Args>(args)...));
  }

  const std::string& text() const { return text_; }
  // How many lines there have been.
  std::uint64_t count() const { return count_; }

  // Whether this is the first time that it is asked about that matter.
  bool isNews(const std::string& matter) { return matters_.insert(matter).second; }

 private:
  void addLine(LogKind kind, std::string_view line);

  const Clock& clock_;
  Echo echo_;
  std::set<std::string> matters_;
  std::string text_;
  std::uint64_t count_ = 0;
};

}  // namespace relicfs
