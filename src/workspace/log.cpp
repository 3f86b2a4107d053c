#include "log.h"

#include "relicfs/store/state_folder.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {

void Log::addLine(LogKind kind, std::string_view line) {
  const std::string safe = printable(line);
  if (text_.size() > limits::mebibyte) text_.erase(0, text_.find('\n', text_.size() / 2) + 1);
  text_ += fmt::format("{} {}\n", showTime(clock_.now()), safe);
  ++count_;
  if (echo_) echo_(kind, safe);
}

}  // namespace relicfs
