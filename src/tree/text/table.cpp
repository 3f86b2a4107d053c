#include "relicfs/tree/text/table.h"

#include <vector>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {

void forEachRow(std::string_view text, const std::function<void(std::span<const std::string_view>)>& visit) {
  std::vector<std::string_view> fields;
  for (std::size_t line = 1; !text.empty(); ++line) {
    std::string_view rest = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(rest.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    fields.clear();
    for (rest = trim(rest); !rest.empty(); rest = trim(rest.substr(fields.back().size()))) {
      fields.push_back(rest.substr(0, rest.find_first_of(whiteSpace)));
    }
    try {
      if (!fields.empty()) visit(fields);
    } catch (const NotYet&) {
      throw;
    } catch (const Refused& refusal) {
      throw Refused("line {}: {}", line, refusal.what());
    }
  }
}

}  // namespace relicfs
