#include "cascade.h"

#include "../styles.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::style {
namespace {

// `pairs` has been checked by readCharProps.
std::optional<std::string_view> postfixAmong(std::string_view pairs) {
  const auto takeString = [&] {
    const std::uint32_t length = takeNum(pairs).value();
    const std::string_view taken = pairs.substr(0, length);
    pairs.remove_prefix(length);
    return taken;
  };
  for (takeNum(pairs); !pairs.empty();) {
    const std::string_view name = takeString();
    const std::string_view value = takeString();
    if (name == "Postfix") return value;
  }
  return std::nullopt;
}

}  // namespace

void Cascade::leaveBranches(std::size_t depth) {
  above_.resize(depth);
  for (; !hidden_.empty() && hidden_.back().depth >= depth; hidden_.pop_back()) {
    const Hidden& last = hidden_.back();
    if (last.body) {
      definitions_[last.name] = *last.body;
    } else {
      definitions_.erase(last.name);
    }
  }
}

void Cascade::run(std::string_view program, Values& values, const Standard& standard) {
  Definitions made;
  runCommands(program, values, standard, definitions_, made);
  for (const auto& [name, body] : made) {
    const auto [place, isNew] = definitions_.try_emplace(name, body);
    hidden_.push_back({above_.size(), name, isNew ? std::nullopt : std::optional(place->second)});
    place->second = body;
  }
}

std::vector<StyledStretch> Cascade::stretchesOf(const ParagraphView& node, const Values& values,
                                                const Standard& standard) {
  std::vector<StyledStretch> styled;
  const std::string_view* properties = node.property(charPropsName);
  if (properties == nullptr) return styled;
  std::size_t at = 0;
  for (const Stretch& stretch :
       readCharProps(*properties, node.text.size()).value_or(std::vector<Stretch>())) {
    if (const auto postfix = postfixAmong(stretch.value); postfix && stretch.length != 0) {
      styled.push_back({at, at + stretch.length, values});
      Definitions forgotten;
      runCommands(*postfix, styled.back().values, standard, definitions_, forgotten);
    }
    at += stretch.length;
  }
  return styled;
}

NodeStyle Cascade::next(const ParagraphView& node, std::size_t depth, const Standard& standard) {
  leaveBranches(depth);
  const Values* parent = above_.empty() ? nullptr : above_.back().get();
  NodeStyle style;
  if (parent != nullptr || !node.properties.empty() || !definitions_.empty()) {
    Values values = parent != nullptr ? *parent : Values();
    for (const std::string_view name : {"StyleDef", "Prefix"}) {
      if (const std::string_view* program = node.property(name)) run(*program, values, standard);
    }
    startFormat(values, standard);
    auto rule = definitions_.find(node.format.empty() && depth == 0 ? "root" : lowerCase(node.format));
    if (node.format.empty() && depth != 0) rule = definitions_.find("default");
    if (rule != definitions_.end()) run(rule->second, values, standard);
    // A figure's only reserves its height, and tints its stand-in.
    const std::string_view* postfix = node.property("Postfix");
    if (postfix != nullptr && node.property("Interpress") == nullptr) run(*postfix, values, standard);
    style.stretches = stretchesOf(node, values, standard);
    if (!values.isStandard()) style.values = std::make_shared<const Values>(std::move(values));
  }
  above_.push_back(style.values);
  return style;
}

}  // namespace relicfs::tioga::style
