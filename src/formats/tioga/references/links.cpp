#include "links.h"

#include "relicfs/store/path.h"
#include "relicfs/tree/text/text.h"
#include "synopsis.h"

namespace relicfs::tioga::references {
namespace {

// The end of the word that starts at `at`. Dots and hyphens may stand between its letters.
std::size_t endOfWord(std::string_view text, std::size_t at) {
  const auto isPart = [&](std::size_t i) {
    return i < text.size() && (isAsciiLetterOrDigit(text[i]) || text[i] == '_');
  };
  while (isPart(at) || (isPart(at + 1) && (text[at] == '.' || text[at] == '-'))) ++at;
  return at;
}

}  // namespace

Links::Links(const Model& model, const SiteMap& site, const SiteMap::File& here)
    : site_(site), here_(here), isProgram_(model.isProgram()) {
  if (isProgram_) uses_ = readModule(model).uses;
}

const SiteMap::File* Links::moduleNamed(std::string_view name) {
  const auto [known, isNew] = modules_.try_emplace(name);
  if (isNew) known->second = site_.find(fileOfModule(name), here_);
  return known->second;
}

std::optional<Link> Links::linkOf(std::string_view word, std::size_t start) {
  const std::size_t dot = word.find('.');
  if (dot == std::string_view::npos && !word.ends_with("Doc")) return std::nullopt;
  const SiteMap::File* file =
      site_.find(std::string(word) + (dot == std::string_view::npos ? ".tioga" : ""), here_);
  if (const std::string lower = lowerCase(word); file == nullptr && lower.ends_with(".df")) {
    const std::size_t suffix = lower.ends_with("-suite.df") ? lower.rfind('-') : lower.rfind('.');
    file = site_.find(std::string(word.substr(0, suffix)) + '/', here_);
  }
  if (file == &here_) return std::nullopt;
  if (file != nullptr) return Link{start, start + word.size(), file};
  // A hyphen may join the name to another word.
  if (const std::size_t hyphen = word.rfind('-', dot); hyphen != std::string_view::npos)
    return linkOf(word.substr(hyphen + 1), start + hyphen + 1);
  if (dot == std::string_view::npos) return std::nullopt;
  const std::string_view name = word.substr(dot + 1, word.find_first_of(".-", dot + 1) - dot - 1);
  file = moduleNamed(word.substr(0, dot));
  const std::string_view anchor = file != nullptr ? file->anchorOf(name) : "";
  return anchor.empty() ? std::nullopt
                        : std::optional(Link{start, start + dot + 1 + name.size(), file, anchor});
}

void Links::findInProse(std::string_view text, std::vector<Link>& links) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!isAsciiLetterOrDigit(text[at])) continue;
    const std::size_t start = std::exchange(at, endOfWord(text, at));
    if (const auto link = linkOf(text.substr(start, at - start), start)) links.push_back(*link);
  }
}

void Links::find(std::size_t place, const ParagraphView& node, std::vector<Link>& links) {
  links.clear();
  if (!isProgram_ || node.comment) return findInProse(node.text, links);
  for (; nextUse_ < uses_.size() && uses_[nextUse_].span.node <= place; ++nextUse_) {
    const Use& use = uses_[nextUse_];
    const SiteMap::File* file = moduleNamed(use.module);
    if (file == nullptr || use.span.node != place || (!links.empty() && use.span.start < links.back().end))
      continue;
    const std::string_view anchor = file->anchorOf(use.name);
    if (use.name.empty() || !anchor.empty()) links.push_back({use.span.start, use.span.end, file, anchor});
  }
}

void Links::addAddress(Html& html, const SiteMap::File& file, std::string_view anchor) {
  const auto [address, isNew] = addresses_.try_emplace(&file);
  if (isNew) address->second.url(relativePath(parentPath(here_.target), file.target));
  html.append(address->second);
  if (!anchor.empty()) html.markup("#").text(anchor);
}

void Links::addUsers(Html& html) {
  static constexpr std::array<Markup, relationCount> headings{"Exported by", "Imported by", "Also used by"};
  if (std::ranges::all_of(here_.users, [](const auto& users) { return users.empty(); })) return;
  html.markup("<footer><dl>\n");
  for (std::size_t relation = 0; relation < relationCount; ++relation) {
    if (here_.users.at(relation).empty()) continue;
    html.markup("<dt>").markup(headings.at(relation)).markup("</dt>\n<dd>");
    for (const SiteMap::File* user : here_.users.at(relation)) {
      addAddress(html.markup("<a href=\""), *user);
      html.markup("\">").text(printable(baseName(user->path))).markup("</a>\n");
    }
    html.markup("</dd>\n");
  }
  html.markup("</dl></footer>\n");
}

}  // namespace relicfs::tioga::references
