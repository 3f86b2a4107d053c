#include "comparison.h"

#include <fmt/core.h>

#include <set>

#include "relicfs/tree/compare/lines.h"
#include "relicfs/tree/compare/stretches.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

// One of the two sets of a name.
class ComparedSet {
 public:
  ComparedSet(const Database& database, const std::string& name) : database_(database) {
    if (const auto found = database.setsByName.find(name); found != database.setsByName.end())
      set_ = &database.sets[found->second];
    holdsMatches_ = set_ != nullptr && database.holdsMatches(database.setsByName.at(name));
  }

  bool exists() const { return set_ != nullptr; }

  std::optional<std::string> size() const {
    return exists() ? std::optional(fmt::format("a set of {}", stretches().size())) : std::nullopt;
  }

  std::optional<std::string> description() const {
    return set_->description ? std::optional('"' + escaped(asUtf8(*set_->description)) + '"') : std::nullopt;
  }

  std::vector<TextStretch> stretches() const {
    std::vector<TextStretch> all;
    for (const Span span : set_->members ? set_->members->inOrder() : std::vector<Span>())
      all.push_back({span.start, span.end});
    return all;
  }

  // Its line of `ranges`, and how its text starts.
  std::optional<std::string> show(const std::optional<TextStretch>& stretch) const {
    if (!stretch) return std::nullopt;
    const Span span{static_cast<std::uint32_t>(stretch->start), static_cast<std::uint32_t>(stretch->end)};
    if (holdsMatches_) return std::to_string(span.start);
    std::string offsets = fmt::format("{} {}", span.start, span.last());
    if (!database_.text) return offsets;
    const auto [start, end] = database_.text->partOf(span);
    return offsets + ' ' + excerpt(database_.text->showPart(start, end, 0, 200));
  }

 private:
  const Database& database_;
  const Set* set_ = nullptr;
  bool holdsMatches_ = false;
};

}  // namespace

void compareSets(const Database& before, const Database& after, const DifferenceVisitor& visit) {
  const Hunks hunks = before.text && after.text
                          ? diffLinesThenWords(before.text->read(0, before.text->size()),
                                               after.text->read(0, after.text->size()))
                          : Hunks();
  std::set<std::string> names;
  for (const Database* database : {&before, &after}) {
    for (const auto& entry : database->setsByName) names.insert(entry.first);
  }
  for (const std::string& name : names) {
    const ComparedSet old(before, name);
    const ComparedSet fresh(after, name);
    const std::string folder = "regions/" + name;
    if (!old.exists() || !fresh.exists()) {
      visit({folder, old.size(), fresh.size()});
      continue;
    }
    if (old.description() != fresh.description())
      visit({folder + "/description", old.description(), fresh.description()});
    for (const StretchChange& change : changedStretches(hunks, old.stretches(), fresh.stretches()))
      visit({folder + "/ranges", old.show(change.before), fresh.show(change.after)});
  }
}

}  // namespace relicfs::xpat
