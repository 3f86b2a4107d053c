#include "page_style.h"

#include <array>

#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

struct NamedStyle {
  std::string_view format;
  PageStyle style;
};

constexpr PageStyle codeStyle{"code", PageStyle::Sort::code};
constexpr PageStyle unitStyle{"unit", PageStyle::Sort::code};
constexpr PageStyle runningStyle{"running"};
constexpr std::array<Markup, 5> headingClasses{"head1", "head2", "head3", "head4", "head5"};

constexpr NamedStyle namedStyles[] = {
    // The standard Cedar style defines these.
    {"default", codeStyle},
    {"code", codeStyle},
    {"code1", unitStyle},
    {"code2", unitStyle},
    {"code3", unitStyle},
    {"unit", unitStyle},
    {"example", {"example", PageStyle::Sort::code}},
    {"block", {"block"}},
    {"body", {"body"}},
    {"ragged", {"ragged"}},
    {"item", {"item"}},
    {"indent", {"indent"}},
    {"note", {"note"}},
    {"display", {"display"}},
    {"title", {"title", PageStyle::Sort::title}},
    {"subtitle", {"subtitle"}},
    {"authors", {"authors"}},
    {"abstract", {"abstract"}},
    {"boilerplate", {"boilerplate"}},
    {"unleaded", runningStyle},
    {"artworkfigure", {"centred"}},
    // These are common in real files, and are drawn as their names suggest.
    {"continuation", {"block"}},
    {"center", {"centred"}},
    {"caption", {"centred"}},
    {"artworkcaption", {"centred"}},
    {"quote", {"indent"}},
    {"reference", {"item"}},
    {"footnote", {"note"}},
};

PageStyle headingStyle(std::size_t level) {
  level = std::min(level, headingClasses.size());
  return {headingClasses.at(level - 1), PageStyle::Sort::heading, level};
}

// Print repeats such a node at the top or the foot of each page.
bool isRunning(const ParagraphView& node) {
  const std::string_view* mark = node.property("Mark");
  return mark != nullptr && (mark->ends_with("Header") || mark->ends_with("Footer"));
}

}  // namespace

PageStyle pageStyleOf(const ParagraphView& node, std::size_t depth, bool isProgram) {
  if (isRunning(node)) return runningStyle;
  if (node.format.empty() || node.format == "code") return codeStyle;
  const std::string format = lowerCase(node.format);
  if (format == "head") return headingStyle(depth);
  if (format.size() == 5 && format.starts_with("head") && format[4] >= '1' && format[4] <= '5')
    return headingStyle(static_cast<std::size_t>(format[4] - '0'));
  for (const NamedStyle& named : namedStyles) {
    if (named.format == format) return named.style;
  }
  return isProgram || format.starts_with("code") ? codeStyle : PageStyle{"ragged"};
}

}  // namespace relicfs::tioga
