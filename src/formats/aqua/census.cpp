#include "census.h"

#include <algorithm>
#include <array>
#include <map>

#include "bytes/envelope.h"
#include "bytes/shape.h"
#include "edits/rules.h"

namespace relicfs::aqua {
namespace {

constexpr std::string_view refusedTokens = "tokens that the original refuses";

class Census {
 public:
  explicit Census(const Source& source) : source_(source) {}

  Report take() {
    count(top);
    const auto of = [&](Type type) { return byType_[static_cast<std::size_t>(type)]; };
    Report report;
    report.counts = {{"values", values_},
                     {"dictionaries", of(Type::dictionary) + of(Type::stream)},
                     {"lists", of(Type::list) + of(Type::array)},
                     {"links", links_}};
    const Source::Stream& stream = source_.streams[0];
    if (stream.dialect.layout != Layout::cel) {
      report.oddities.push_back(
          fmt::format("it has the {} layout, which is inferred; the original cannot read it",
                      stream.dialect.layout == Layout::pairs ? "pairs" : "published"));
    }
    if (!hasCrc(source_.bytes)) report.oddities.emplace_back("it has no CRC, which the original needs");
    if (stream.hasMd5) report.oddities.emplace_back("it has an MD5, which the original refuses");
    if (source_.hasForwardReferences)
      report.oddities.emplace_back("it has forward references, which the original refuses");
    if (stream.end != source_.bytes.size())
      odd_["zero bytes after the stream"] = source_.bytes.size() - stream.end;
    for (const auto& [what, times] : odd_) report.oddities.push_back(fmt::format("{}: {}", what, times));
    return report;
  }

 private:
  void note(bool isSo, std::string_view what) {
    if (isSo) ++odd_[what];
  }

  // Notes what only matters in a file that the original might read.
  void noteForCel(bool isSo, std::string_view what) {
    note(isSo && source_.streams[0].dialect.layout == Layout::cel, what);
  }

  void count(Ref site) {
    if (const Ref thing = source_.thingAt(site); thing != site) {
      ++links_;
      noteForCel(source_.bytes[thing] == 'B' || source_.bytes[thing] == '(',
                 "references to blobs or bare arrays, which the original refuses");
      noteForCel(thing < site && site < source_.end(thing),
                 "cycles, on which the original crashes when it saves");
      return;
    }
    const Content content = contentOf(source_, site);
    ++byType_[static_cast<std::size_t>(content.type)];
    noteForCel(site != top && std::string_view("L[<TA").find(source_.bytes[site]) != std::string_view::npos,
               refusedTokens);
    if (hasKeys(content.type)) return countSlots(site);
    if (isFolder(content.type)) return countCells(site);
    ++values_;
    if (content.type == Type::atom) {
      noteAtom(content.bytes);
      noteForCel(content.bytes == nilAtom, "atoms _nil, which the original loads as nil");
    }
    if (content.type != Type::integer) return;
    const auto number = loadNumber<std::int32_t>(content.bytes);
    noteForCel(number < celIntegers.least || number > celIntegers.most,
               "integers beyond 29 bits, which the original wraps");
  }

  void noteAtom(std::string_view bytes) {
    noteForCel(bytes.size() == longestAtom, "atoms of 127 bytes, which the original cannot load");
    noteForCel(bytes.find('\xFF') != std::string_view::npos,
               "atoms with the byte 0xFF, which the original cannot load");
    noteForCel(bytes.find('\0') != std::string_view::npos, "atoms with a NUL, where the original ends them");
  }

  void countCells(Ref site) {
    const Shape shape = shapeOf(source_, site);
    const std::vector<Ref> cells = source_.cellsOf(shape.type == Type::list ? shape.block : site);
    const std::size_t size = shape.type == Type::list ? counterAt(source_, shape.size) : cells.size();
    for (std::size_t i = 0; i < size; ++i) count(cells[i]);
  }

  void countSlots(Ref site) {
    std::vector<Ref> items;
    std::vector<std::string_view> keys;
    std::vector<bool> named(source_.token(site).count);
    source_.walkDictionary(
        site, [&](Ref item) { items.push_back(item); },
        [&](Ref key, std::uint8_t action, std::uint32_t index) {
          keys.push_back(stringAt(source_, key));
          noteAtom(keys.back());
          noteForCel(keys.back().size() > longestAtom, refusedTokens);
          noteForCel(keys.back() == parentKey,
                     "keys named parent, which the original leaves out when it saves");
          noteForCel(keys.back() == parentKey && action != 0 && site != top,
                     "nested keys named parent with an action, on which the original aborts when it saves");
          noteForCel(action > greatestCelAction, "actions above 7, which damage their keys in the original");
          links_ += named[index] && !isSetter(action) ? 1 : 0;
          named[index] = true;
        });
    noteForCel(std::max(items.size(), keys.size()) > mostCelSlots,
               "dictionaries that are too large for the original");
    noteForCel(site == top && std::max(items.size(), keys.size()) == mostCelSlots,
               "roots of 255 slots, with which the original's next save destroys the file");
    const auto isBlockKey = [](std::string_view key) {
      return key == stringKeys.block || key == arrayKeys.block || key == floatKeys.block;
    };
    note(source_.bytes[site] == '{' && std::ranges::any_of(keys, isBlockKey),
         "irregular String, Array or Float objects, shown as dictionaries");
    std::ranges::sort(keys);
    for (std::size_t i = 1; i < keys.size(); ++i) note(keys[i] == keys[i - 1], "repeated keys");
    for (std::size_t i = 0; i < items.size(); ++i) {
      note(!named[i], "data items without a slot");
      if (named[i]) count(items[i]);
    }
  }

  const Source& source_;
  std::array<std::uint64_t, static_cast<std::size_t>(Type::stream) + 1> byType_{};
  std::uint64_t values_ = 0;
  std::uint64_t links_ = 0;
  std::map<std::string_view, std::uint64_t> odd_;
};

}  // namespace

Report takeCensus(const Source& source) { return Census(source).take(); }

}  // namespace relicfs::aqua
