#include "figure_files.h"

#include "../nodes/nodes.h"
#include "figure.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/page/page.h"

namespace relicfs::tioga::figures {
namespace {

constexpr std::string_view folderName = "figures";

// The nodes that are figures, in the document's order. They are looked for again after each edit.
class FigureNodes {
 public:
  explicit FigureNodes(const Model& model) : model_(model) {}

  const std::vector<Index>& all() {
    if (std::exchange(stamp_, model_.stamp()) == model_.stamp()) return nodes_;
    nodes_.clear();
    ParagraphView node;
    model_.walk([&](Index index, std::size_t /*depth*/, bool /*hasChildren*/) {
      // A plain record has no property.
      if (!model_.isEdited(index) && model_.parsed().records[index].plainSize != 0) return;
      model_.view(index, node);
      if (isFigure(node)) nodes_.push_back(index);
    });
    return nodes_;
  }

  // All of a folder's names are equally long, so that they sort.
  std::string nameOf(std::size_t number) {
    return fmt::format("{:0{}}.svg", number, std::max<std::size_t>(3, std::to_string(all().size()).size()));
  }

  // The folder outlasts the last figure of the source, since `@figures` leads to it.
  bool needFolder() {
    if (has(1) || model_.stamp() == 0) return has(1);
    const Parsed& parsed = model_.parsed();
    ParagraphView node;
    for (Index index = 0; !hadAny_.has_value() && index < parsed.records.size(); ++index) {
      if (parsed.records[index].plainSize != 0) continue;
      parsed.decode(index, node);
      if (isFigure(node)) hadAny_ = true;
    }
    return *(hadAny_ = hadAny_.value_or(false));
  }

  bool has(std::size_t number) { return number >= 1 && number <= all().size(); }
  Drawing draw(std::size_t number, Allowance& allowance) {
    return drawFigure(model_.view(all().at(number - 1)), number, allowance);
  }

 private:
  const Model& model_;
  std::optional<Model::Stamp> stamp_;
  std::vector<Index> nodes_;
  std::optional<bool> hadAny_;
};

FolderPtr makeFigureFolder(const Model& model, const std::shared_ptr<FigureNodes>& nodes) {
  const auto list = [nodes](const Folder::Visitor& visit) {
    for (std::size_t number = 1; nodes->has(number); ++number) visit(nodes->nameOf(number));
  };
  const auto find = [&model, nodes](std::string_view name) -> NodePtr {
    const auto number = parseDigits<std::uint32_t>(name.substr(0, countDigits(name))).value_or(0);
    if (!nodes->has(number) || name != nodes->nameOf(number)) return nullptr;
    return makePageFile(
        nodeId(Role::figure, 0, number), [&model] { return model.stamp(); },
        [nodes, number] {
          Allowance allowance;
          return nodes->has(number) ? nodes->draw(number, allowance).svg.markup("\n").take() : "";
        });
  };
  return makeDerivedFolder(nodeId(Role::figures), {.list = list, .find = find, .folderCount = [] {
                                                     return std::optional<std::size_t>(0);
                                                   }});
}

}  // namespace

FolderPtr makeAnnex(const Model& model) {
  const auto nodes = std::make_shared<FigureNodes>(model);
  const auto list = [nodes](const Folder::Visitor& visit) {
    if (nodes->needFolder()) visit(folderName);
  };
  const auto find = [&model, nodes](std::string_view name) -> NodePtr {
    return name == folderName && nodes->needFolder() ? makeFigureFolder(model, nodes) : nullptr;
  };
  return makeDerivedFolder(nodeId(Role::annex), {.list = list, .find = find});
}

void addToReport(const Model& model, Report& report) {
  FigureNodes nodes(model);
  Allowance allowance;
  std::uint64_t undrawn = 0;
  for (std::size_t number = 1; nodes.has(number); ++number) {
    const std::string failure = nodes.draw(number, allowance).failure;
    if (failure.empty()) continue;
    ++undrawn;
    report.oddities.push_back(fmt::format("figure {} cannot be drawn: {}", number, failure));
  }
  if (nodes.has(1)) report.counts.emplace_back("figures", nodes.all().size());
  if (undrawn != 0) report.counts.emplace_back("undrawn figures", undrawn);
}

}  // namespace relicfs::tioga::figures
