// Splits the text of a table into rows and fields.
#pragma once

#include <functional>
#include <span>
#include <string_view>

namespace relicfs {

// Gives `visit` the fields of each line of `text` that is not blank. Tabs and spaces part them, and CR
// alone ends a line too. A Refused that `visit` throws gains the line's number.
void forEachRow(std::string_view text, const std::function<void(std::span<const std::string_view>)>& visit);

}  // namespace relicfs
