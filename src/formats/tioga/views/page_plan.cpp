#include "page_plan.h"

#include "../styles.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

style::Standard standardOf(const PageStyle& page) {
  switch (page.sort) {
    case PageStyle::Sort::code:
      return {.topLeading = 12, .bottomLeading = 12, .tabStops = 20};
    case PageStyle::Sort::title:
      return {.size = 18, .topLeading = 46, .bottomLeading = 32};
    case PageStyle::Sort::heading:
      return page.level == 1 ? style::Standard{13, 38, 23} : style::Standard{10.5, 26, 18};
    default:
      return {};
  }
}

PlannedNode::Form formOf(const ParagraphView& node, const PageStyle& page, bool isProgram) {
  using enum PlannedNode::Form;
  if (node.property("Artwork") != nullptr) return artwork;
  if (page.isTitled() && !trim(node.text).empty()) return heading;
  return page.sort == PageStyle::Sort::code || isProgram ? line : paragraph;
}

// A table is a run of siblings with one format. Empty nodes may stand between its rows, but no children.
void findTables(const Model& model, std::vector<PlannedNode>& plan) {
  const auto kindOf = [](const ParagraphView& node) {
    const std::string format = lowerCase(node.format);
    return format.starts_with("table") ? "table" : format;
  };
  const auto stopsOf = [](const PlannedNode& node) {
    const style::Values* values = node.style.values.get();
    if (values == nullptr) return std::pair(std::vector<float>(), 0.0);
    return std::pair(values->stops,
                     values->isSet(style::Parameter::tabStops) ? (*values)[style::Parameter::tabStops] : 0);
  };
  for (std::size_t first = 0; first < plan.size();
       first += std::max<std::size_t>(plan[first].tableLength, 1)) {
    PlannedNode& head = plan[first];
    if (!head.hasColumns) continue;
    head.tableLength = 1;
    const std::string kind = kindOf(model.view(head.index));
    for (std::size_t next = first + 1; next < plan.size(); ++next) {
      const PlannedNode& row = plan[next];
      if (row.depth != head.depth || row.form != head.form) break;
      if (row.hasChildren && row.form != PlannedNode::Form::line) break;
      const ParagraphView node = model.view(row.index);
      if (kindOf(node) != kind) break;
      if (node.text.empty()) continue;
      // A short first cell is no list's mark where it continues a table.
      const bool goesOn =
          row.hasColumns || (kind != "item" && node.text.find('\t') != std::string_view::npos);
      if (!goesOn || stopsOf(row) != stopsOf(head)) break;
      head.tableLength = static_cast<std::uint32_t>(next - first + 1);
    }
  }
}

void findListings(std::vector<PlannedNode>& plan) {
  // For each depth, whether the siblings that have been passed there are all lines.
  std::vector<bool> areLines;
  for (std::size_t i = plan.size(); i-- > 0;) {
    PlannedNode& node = plan[i];
    areLines.resize(node.depth + 2, true);
    node.isAllLines = node.form == PlannedNode::Form::line && areLines.back();
    areLines.pop_back();
    areLines.back() = areLines.back() && node.isAllLines;
  }
}

}  // namespace

std::vector<PlannedNode> planPage(const Model& model) {
  std::vector<PlannedNode> plan;
  plan.reserve(model.parsed().records.size());
  style::Cascade cascade;
  ParagraphView view;
  model.walk([&](Index index, std::size_t depth, bool hasChildren) {
    model.view(index, view);
    PlannedNode& node = plan.emplace_back();
    node.index = index;
    node.depth = static_cast<std::uint16_t>(depth);
    node.hasChildren = hasChildren;
    if (depth != 0) node.page = pageStyleOf(view, depth, model.isProgram());
    node.style = cascade.next(view, depth, standardOf(node.page));
    node.form = formOf(view, node.page, model.isProgram());
    const bool isCode = node.page.sort == PageStyle::Sort::code;
    if (depth == 0 || node.form != (isCode ? PlannedNode::Form::line : PlannedNode::Form::paragraph)) return;
    const bool isTable = view.format.starts_with("table");
    node.hasColumns = style::hasColumns(view.text, node.style.values.get(), isCode || isTable);
  });
  findTables(model, plan);
  findListings(plan);
  return plan;
}

style::Columns columnsOf(const Model& model, std::span<const PlannedNode> table) {
  std::vector<std::string> texts;
  texts.reserve(table.size());
  std::vector<style::TabbedText> tabbed;
  for (const PlannedNode& node : table) {
    // A byte of another set is no tab and no space.
    std::string& text = texts.emplace_back();
    for (const char32_t code : codesOf(model.view(node.index)))
      text += code > 0xFF ? 'n' : static_cast<char>(code);
    tabbed.push_back({text, node.style.values.get()});
  }
  return style::findColumns(tabbed, table.front().form == PlannedNode::Form::line);
}

}  // namespace relicfs::tioga
