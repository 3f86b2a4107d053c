#include "page.h"

#include <algorithm>
#include <unordered_map>

#include "embedded/space_controls_html.h"
#include "embedded/space_css.h"
#include "embedded/space_html.h"
#include "embedded/space_js.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/date.h"

namespace relicfs::zigzag {
namespace {

constexpr std::size_t mostCellsOnPage = 100'000;
// Spans can show far more than the files hold.
constexpr std::size_t longestPagePart = 512 * limits::mebibyte;

class SpacePage {
 public:
  explicit SpacePage(const State& state)
      : state_(state),
        space_(state.space),
        saves_(state.version ? *state.version + 1 : static_cast<Version>(space_.saves.size())),
        cells_(state.listedCells()),
        listed_(cells_.size()) {
    if (listed_ > mostCellsOnPage) cells_.resize(mostCellsOnPage);
    for (const Cell cell : cells_) places_.emplace(cell, places_.size());
    // Those that are blank now may have a past.
    space_.lastSaves.forEach([&](Cell cell, std::uint32_t) {
      if (cells_.size() < mostCellsOnPage && places_.emplace(cell, cells_.size()).second)
        cells_.push_back(cell);
    });
    for (const auto& [name, dim] : space_.dimensions.byName()) {
      if (!state.lists(dim)) continue;
      columns_.emplace(dim, dimensions_.size());
      dimensions_.push_back(name);
    }
    if (state.isPast()) return;
    space_.unsaved.forEach([&](Place place, std::uint32_t) { unsaved_[place.cell].push_back(place.slot); });
  }

  std::string show(std::string_view name) {
    Page page{.name = name, .style = embedded::space_css, .script = embedded::space_js};
    page.controls.markup(embedded::space_controls_html);
    if (listed_ > mostCellsOnPage) {
      page.body.markup("<p class=\"notice\">This space has ").text(grouped(listed_));
      page.body.markup(" cells, and the page shows the first ")
          .text(grouped(mostCellsOnPage))
          .markup(".</p>\n");
    }
    addHeadings();
    data_.markup(",\n\"cells\":[");
    for (std::size_t place = 0; place < cells_.size(); ++place) {
      const std::vector<History::Change> changes = changesOf(cells_[place]);
      addCell(data_.markup(place == 0 ? Markup("\n") : Markup(",\n")), cells_[place], changes);
      if (place < listed_) addRow(cells_[place], changes);
      if (std::max(data_.size(), table_.size()) > longestPagePart)
        throw Error(EFBIG, "the limit for the texts on the page of a space is {} bytes", longestPagePart);
    }
    Html data;
    data.markup("<script type=\"application/json\" id=\"space\">").append(data_).markup("]}</script>");
    page.body.fill(embedded::space_html, {{"table", table_.markup("</tbody></table>")}, {"data", data}});
    return framePage(page);
  }

 private:
  static std::string grouped(std::size_t count) {
    std::string digits = std::to_string(count);
    for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
    return digits;
  }

  // The slider has a step for each save, and one more for what is not saved yet.
  void addHeadings() {
    table_.markup("<table><thead><tr><th>id</th><th>text</th>");
    data_.markup("{\"dimensions\":[");
    for (std::size_t i = 0; i < dimensions_.size(); ++i) {
      table_.markup("<th>").text(dimensions_[i]).markup("</th>");
      data_.markup(i == 0 ? Markup("") : Markup(",")).json(dimensions_[i]);
    }
    table_.markup("</tr></thead><tbody>\n");
    data_.markup("],\n\"steps\":[");
    for (Version version = 0; version < saves_; ++version) {
      const Save& save = space_.saves[version];
      std::string label = fmt::format("timestamp {}", save.stamp);
      if (save.time) {
        const Date date = dateOf(*save.time);
        label += fmt::format(", {:04}-{:02}-{:02} {:02}:{:02} UTC", date.year, date.month, date.day,
                             date.hour, date.minute);
      }
      data_.markup(version == 0 ? Markup("") : Markup(",")).json(label);
    }
    if (saves_ == 0 || !unsaved_.empty())
      data_.markup(saves_ == 0 ? Markup("") : Markup(",")).json("not saved yet");
    data_.markup("]");
  }

  // By slot, and then by time.
  std::vector<History::Change> changesOf(Cell cell) const {
    const std::span<const History::Change> saved = state_.history.changesOf(cell);
    std::vector<History::Change> changes(saved.begin(), saved.end());
    std::erase_if(changes, [&](const History::Change& change) { return change.version >= saves_; });
    if (const auto found = unsaved_.find(cell); found != unsaved_.end()) {
      for (const Slot slot : found->second) changes.push_back({slot, saves_, space_.get(slot, cell)});
      std::ranges::stable_sort(changes, {}, &History::Change::slot);
    }
    std::erase_if(changes, [&](const History::Change& change) {
      return change.slot != contentSlot && !columns_.contains(dimOf(change.slot));
    });
    return changes;
  }

  // space.js says what the numbers mean.
  void addCell(Html& json, Cell cell, const std::vector<History::Change>& changes) const {
    json.markup("[").json(space_.names.idName(cell));
    for (const auto& [slot, version, value] : changes) {
      if (slot == contentSlot) {
        json.markup(",0,").number(version).markup(",").json(space_.textOf(value));
        continue;
      }
      const auto place = places_.find(value);
      json.markup(",").number(2 * columns_.at(dimOf(slot)) + (isPositive(slot) ? 1 : 2));
      json.markup(",").number(version).markup(",");
      json.number(value == noCell ? -1 : place == places_.end() ? -2 : place->second);
    }
    json.markup("]");
  }

  void addRow(Cell cell, const std::vector<History::Change>& changes) {
    const std::string id = space_.names.idName(cell);
    table_.markup("<tr id=\"").text(id).markup("\"><th>").text(id);
    table_.markup(state_.originalOf(cell) == cell ? Markup("</th><td>")
                                                  : Markup("</th><td class=\"clone\">"));
    table_.text(state_.textOf(cell)).markup("</td>");
    std::map<std::int64_t, Cell> neighbours;
    for (const auto& [slot, version, value] : changes) {
      if (slot != contentSlot && isPositive(slot)) neighbours[columns_.at(dimOf(slot))] = value;
    }
    std::int64_t next = 0;
    for (const auto& [column, neighbour] : neighbours) {
      if (neighbour == noCell) continue;
      skipColumns(column - std::exchange(next, column + 1));
      const std::string other = space_.names.idName(neighbour);
      table_.markup("<td><a href=\"#").url(other).markup("\">").text(other).markup("</a></td>");
    }
    table_.markup("</tr>\n");
  }

  void skipColumns(std::int64_t count) {
    // A space may have thousands of dimensions, and HTML spans at most so many columns.
    constexpr std::int64_t widest = 1000;
    constexpr std::int64_t few = 32;
    for (; count > few; count -= std::min(count, widest))
      table_.markup("<td colspan=\"").number(std::min(count, widest)).markup("\"></td>");
    for (; count > 0; --count) table_.markup("<td></td>");
  }

  const State& state_;
  const Space& space_;
  // How many saves lead up to the state.
  Version saves_;
  // Those on the page, of which the listed ones come first; and how many the state lists in all.
  std::vector<Cell> cells_;
  std::size_t listed_;
  std::unordered_map<Cell, std::int64_t> places_;
  std::vector<std::string_view> dimensions_;
  std::unordered_map<Dim, std::int64_t> columns_;
  std::unordered_map<Cell, std::vector<Slot>> unsaved_;
  Html table_;
  Html data_;
};

}  // namespace

std::string showSpacePage(const State& state, std::string_view name) { return SpacePage(state).show(name); }

}  // namespace relicfs::zigzag
