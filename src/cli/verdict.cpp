#include "verdict.h"

#include <fmt/core.h>

#include "relicfs/tree/text/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

void printLines(const Verdict& verdict) {
  if (!verdict.failure.empty())
    return complain(fmt::format("cannot read {}: {}", verdict.path, verdict.failure));
  const Report& report = verdict.report;
  std::string text = fmt::format("{}: {}", printable(verdict.path), verdict.format);
  for (const auto& [what, count] : report.counts) text += ", " + counted(count, what);
  text += report.damaged     ? "; damaged\n"
          : report.identical ? "; would be rewritten byte for byte\n"
                             : "; valid, but would change if saved\n";
  for (const std::string& oddity : report.oddities) text += fmt::format("  {}\n", printable(oddity));
  put(text);
}

}  // namespace

VerdictPrinter::VerdictPrinter(bool json) : json_(json) {
  if (json_) put("{\"sources\": [");
}

void VerdictPrinter::print(const Verdict& verdict) {
  if (verdict.skipped) {
    ++skipped_;
    return;
  }
  const bool damaged = !verdict.failure.empty() || verdict.report.damaged;
  json_ ? printJson(verdict, damaged ? "damaged" : "valid") : printLines(verdict);
  ++(damaged ? damaged_ : verdict.report.identical ? identical_ : changing_);
}

void VerdictPrinter::printJson(const Verdict& verdict, std::string_view status) const {
  std::string counts;
  for (const auto& [what, count] : verdict.report.counts) {
    counts += fmt::format("{}{}: {}", counts.empty() ? "" : ", ", jsonString(what), count);
  }
  std::string oddities;
  for (const std::string& oddity : verdict.report.oddities)
    oddities += (oddities.empty() ? "" : ", ") + jsonString(oddity);
  const auto orNull = [](const std::string& text) { return text.empty() ? "null" : jsonString(text); };
  put(identical_ + changing_ + damaged_ == 0 ? "\n" : ",\n");
  put(fmt::format(
      R"({{"path": {}, "format": {}, "status": "{}", "identical": {}, "error": {}, "counts": {{{}}}, "oddities": [{}]}})",
      jsonString(verdict.path), orNull(verdict.format), status, verdict.report.identical,
      orNull(verdict.failure), counts, oddities));
}

bool VerdictPrinter::finish() const {
  const std::size_t sources = identical_ + changing_ + damaged_;
  if (json_) {
    put(
        fmt::format("\n], \"summary\": {{\"sources\": {}, \"identical\": {}, \"would_change\": {}, "
                    "\"damaged\": {}, \"skipped\": {}}}}}\n",
                    sources, identical_, changing_, damaged_, skipped_));
  } else {
    std::string parts;
    for (const auto& [count, what] : {std::pair(identical_, "byte for byte"),
                                      {changing_, "would change"},
                                      {damaged_, "damaged or unreadable"}}) {
      if (count != 0) parts += fmt::format("{} {} {}", parts.empty() ? ":" : ",", count, what);
    }
    put(fmt::format("checked {}{}{}\n", counted(sources, "sources"), parts,
                    skipped_ == 0 ? "" : "; skipped " + counted(skipped_, "other files")));
  }
  return damaged_ == 0;
}

}  // namespace relicfs::cli
