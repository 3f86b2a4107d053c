#include "contents.h"

#include <ranges>

#include "deltas.h"
#include "relicfs/store/bytes.h"

namespace relicfs {

// A base is always older, so not even a damaged history leads in circles.
std::optional<Contents::Link> Contents::linkOf(Id content) {
  auto row = database_.query("SELECT base, generation FROM contents WHERE id = ?", content);
  if (!row.next() || row.number(0) >= content) return std::nullopt;
  return Link{row.optionalNumber(0), row.number(1)};
}

Contents::Id Contents::add(std::string_view bytes, std::optional<Id> previous) {
  const Digest digest = digestOf(bytes);
  const auto known =
      database_.numberOf("SELECT max(id) FROM contents WHERE source = ? AND digest = ?", source_, digest);
  if (known && read(*known) == bytes) return *known;
  std::optional<Id> base = previous;
  std::optional<Link> link = base ? linkOf(*base) : std::nullopt;
  const std::int64_t generation = link ? link->generation + 1 : 0;
  while (link && link->base && link->generation > (generation & (generation - 1)))
    link = linkOf(*(base = link->base));
  // What is kept after damage must not rest on it.
  const std::optional<std::string> baseBytes = link ? read(*base) : std::nullopt;
  const Delta delta = makeDelta(baseBytes ? *baseBytes : std::string_view(), bytes);
  database_.run(
      "INSERT INTO contents (source, digest, size, base, generation, filter, data) VALUES (?, ?, ?, ?, ?, ?, "
      "?)",
      source_, digest, std::ssize(bytes), baseBytes ? base : std::nullopt, baseBytes ? generation : 0,
      static_cast<std::int64_t>(delta.filter), delta.data);
  return database_.lastInsertedId();
}

std::optional<std::string> Contents::read(Id content) {
  constexpr std::int64_t largest = std::int64_t{1} << 30;
  std::vector<Id> chain;
  for (std::optional<Id> next = content; next;) {
    const auto link = linkOf(*next);
    if (!link) return std::nullopt;
    chain.push_back(*std::exchange(next, link->base));
  }
  std::optional<std::string> bytes = "";
  for (const Id step : std::views::reverse(chain)) {
    auto row = database_.query("SELECT size, filter, data, digest FROM contents WHERE id = ?", step);
    if (!row.next() || row.number(0) < 0 || row.number(0) > largest) return std::nullopt;
    bytes =
        applyDelta(*bytes, static_cast<DeltaFilter>(row.number(1)), row.bytes(2), inMemory(row.number(0)));
    if (!bytes || (step == content && digestOf(*bytes) != row.digest(3))) return std::nullopt;
  }
  return bytes;
}

void Contents::sweep() {
  std::vector<Id> orphans;
  for (auto rows = database_.query(
           "WITH used AS (SELECT content FROM files WHERE source = ?1) SELECT id FROM "
           "contents WHERE source = ?1 AND id IN used AND base IS NOT NULL AND base NOT IN used",
           source_);
       rows.next();) {
    orphans.push_back(rows.number(0));
  }
  for (const Id orphan : orphans) {
    const auto bytes = read(orphan);
    if (!bytes) continue;
    const Delta whole = makeDelta({}, *bytes);
    database_.run("UPDATE contents SET base = NULL, filter = ?, data = ? WHERE id = ?",
                  static_cast<std::int64_t>(whole.filter), whole.data, orphan);
  }
  database_.run(
      "DELETE FROM contents WHERE source = ?1 AND id NOT IN (SELECT content FROM files WHERE source = ?1)",
      source_);
}

}  // namespace relicfs
