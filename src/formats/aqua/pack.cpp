#include "pack.h"

#include <algorithm>
#include <array>
#include <map>

#include "bytes/checksum.h"
#include "bytes/reader.h"
#include "bytes/writer.h"
#include "edits/sharing.h"
#include "nodes/nodes.h"
#include "relicfs/tree/model/copy.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/notation/notation.h"
#include "views/text_edit.h"

namespace relicfs::aqua {
namespace {

// In the order in which they are tried. The first takes all that the original's writer gives, which is more
// than its reader takes. The third is for a tree that needs both published tokens and ids on blobs or arrays.
constexpr std::array<Dialect, 4> packDialects{{
    {Layout::cel, sharedBlocks | anyBytes | cycles | fullRoot},
    {Layout::published, publishedFeatures | anyDigits},
    {Layout::cel, publishedFeatures | anyDigits | sharedBlocks},
    {Layout::pairs, publishedFeatures | anyDigits},
}};

Source emptySource(Dialect dialect) {
  std::string root = "{";
  appendNumber(root, firstId);
  for (int counts = dialect.layout == Layout::pairs ? 1 : 2; counts > 0; --counts) {
    if (dialect.layout == Layout::cel) root += 'I';
    appendNumber(root, std::uint32_t{0});
  }
  root += '}';
  std::string file(usualHeader);
  appendNumber(file, static_cast<std::uint32_t>(headerSize + root.size()));
  file += root;
  appendNumber(file, mpegCrcOf(file));
  Source source = read(makeBlob(std::move(file)));
  source.streams[0].dialect = dialect;
  return source;
}

// For each data item of a dictionary, those that should be written before it.
using Precedence = std::map<Ref, std::vector<Ref>>;

// By dictionary: where the ways to a link and to its target part, the target's should come first.
std::map<Ref, Precedence> precedences(const Model& model) {
  std::map<Ref, Precedence> found;
  forEachTangle(model, top, [&](const Entry& link) {
    if (!link.isLink) return;
    std::vector<Entry> toLink = model.wayTo(link.owner).value();
    toLink.push_back(link);
    const std::vector<Entry> toHome = model.wayTo(link.thing).value();
    const auto [later, earlier] = std::ranges::mismatch(toLink, toHome, {}, &Entry::item, &Entry::item);
    if (later != toLink.end() && earlier != toHome.end() && later->key)
      found[later->owner][later->item].push_back(earlier->item);
  });
  return found;
}

// New numbers for a dictionary's items, in an order that obeys `before` unless that goes in circles.
std::map<Ref, Ref> renumbered(Model& model, Ref dictionary, Precedence& before) {
  std::map<Ref, Ref> numbers;
  for (const Item& item : model.table(dictionary)->items()) {
    if (!numbers.emplace(item.number, none).second) continue;
    for (std::vector<Ref> todo{item.number}; !todo.empty();) {
      std::vector<Ref>& waiting = before[todo.back()];
      if (waiting.empty()) {
        numbers[todo.back()] = model.newNumber();
        todo.pop_back();
        continue;
      }
      if (numbers.emplace(waiting.back(), none).second) todo.push_back(waiting.back());
      waiting.pop_back();
    }
  }
  return numbers;
}

// A reader takes a shared object's first use for its home, and a tree of files has no order of keys. So this
// chooses one in which each home is the first use.
void putHomesFirst(Model& model) {
  for (auto& [dictionary, before] : precedences(model)) {
    const std::map<Ref, Ref> numbers = renumbered(model, dictionary, before);
    std::vector<Entry> slots;
    model.table(dictionary)->forEach([&](const Entry& slot) { slots.push_back(slot); });
    for (Entry& slot : slots) {
      model.detach(slot);
      slot.item = numbers.at(slot.item);
      // Pairs are written in the order of their slots.
      if (model.dialectOf(dictionary).layout == Layout::pairs && slot.rank > 0) slot.rank = slot.item;
      model.attach(slot);
    }
  }
}

std::string packAnyDialect(const std::function<void(Model&)>& fill) {
  // If no dialect holds the graph, the one that took most of it knows the real fault.
  std::string fault;
  std::pair<std::size_t, std::size_t> furthest;
  for (const Dialect& dialect : packDialects) {
    Model model(emptySource(dialect));
    try {
      fill(model);
    } catch (const Refused& refusal) {
      const auto* const atLine = dynamic_cast<const LineRefused*>(&refusal);
      const std::pair reached(model.entriesMade(), atLine != nullptr ? atLine->line() : 0);
      if (fault.empty() || reached > furthest) fault = refusal.what();
      furthest = std::max(furthest, reached);
      continue;
    }
    putHomesFirst(model);
    return Writer(model).write(model, dialect.has(longs) ? Defining::atHome : Defining::atFirstUse);
  }
  throw Refused("{}", fault);
}

}  // namespace

std::string packTree(Folder& tree) {
  return packAnyDialect([&](Model& model) { copyTree(tree, makeFolder(model, top)); });
}

std::string packGraphText(std::string_view text) {
  return packAnyDialect([&](Model& model) {
    Changes ignored;
    applyText(model, text, ignored);
  });
}

}  // namespace relicfs::aqua
