#include "fixture.h"

#include <boost/filesystem/operations.hpp>

#include "support/files.h"

namespace relicfs::zigzag {
namespace {

std::string bigEndian(std::uint32_t number, int bytes) {
  std::string big;
  while (bytes-- > 0) big += static_cast<char>(number >> 8 * bytes);
  return big;
}

test::MemoryInputs::Files inSpaceFolder(const SpaceFiles& files) {
  test::MemoryInputs::Files placed;
  for (const auto& [name, bytes] : files) placed["/space/" + name] = bytes;
  return placed;
}

// The bytes of a record such as {"c", "1", "2"}, made without the product's writer.
std::string recordBytes(const Strings& fields) {
  std::string bytes = fields[0];
  for (std::size_t i = 1; i < fields.size(); ++i) {
    bytes += bigEndian(static_cast<std::uint32_t>(fields[i].size()), 2) + fields[i];
  }
  return bytes;
}

}  // namespace

void addRun(SpaceFiles& files, const std::string& name, int stamp, const std::vector<Strings>& records) {
  std::string body;
  for (const Strings& record : records) body += recordBytes(record);
  std::string& file = files[name];
  if (file.empty())
    file = "GZZ0" + bigEndian(0, 4) + bigEndian(name == "CONTENT" ? 43 : 42, 4) + bigEndian(0, 4);
  file += 't' + bigEndian(stamp, 4) + bigEndian(static_cast<std::uint32_t>(body.size()), 4) + body;
}

SpaceFiles smallSpace() {
  SpaceFiles files{{"STRSCR_text", "\xEF\xBB\xBF  ZZSS-0\nThe quick brown fox"}};
  std::vector<Strings> texts{{"s", "nextfreeid", "10"}, {"s", "savetime", "1000000000000"}};
  for (const char* text : {"HOME", "A", "B", "C", "D", "E", "F", "d.1", "d.masterdim"}) {
    texts.push_back({"s", std::to_string(texts.size() - 1), text});
  }
  addRun(files, "CONTENT", 2, texts);
  addRun(files, "d.1", 2, {{"c", "2", "3"}, {"c", "3", "4"}, {"c", "4", "5"}});
  addRun(files, "d.masterdim", 2, {{"c", "1", "8"}, {"c", "8", "9"}});
  return files;
}

SpaceFiles filesIn(const std::string& folder) {
  SpaceFiles files;
  for (const auto& file : boost::filesystem::directory_iterator(folder)) {
    files[file.path().filename().string()] = test::readFile(file.path().string());
  }
  return files;
}

Opened::Opened(const SpaceFiles& initial, const OpenOptions& options)
    : test::Opened(format(), {"/space", inSpaceFolder(initial)}, options) {}

std::string Opened::target(const std::string& path) const {
  const NodePtr node = entry(path);
  return node && node->asLink() != nullptr ? node->asLink()->target() : "(no link)";
}

Strings Opened::rank(const std::string& path) const {
  Strings cells;
  for (const std::string& name : list(path)) {
    if (folder(path)->isOrdered(name)) cells.push_back(baseName(target(joinPath(path, name))));
  }
  return cells;
}

SpaceFiles Opened::save() {
  const SavePlan plan = commit(Time(std::chrono::seconds(2'000'000'000 + saves_++)));
  SpaceFiles gained;
  for (const FileChange& change : plan) {
    EXPECT_TRUE(change.append);
    EXPECT_EQ(change.path == "CONTENT", &change == &plan.back());
    gained[change.path] = joinPieces(change.content);
  }

  return gained;
}

SpaceFiles Opened::files() const {
  SpaceFiles all;
  for (const auto& [path, bytes] : inputs->files) all[baseName(path)] = bytes;
  return all;
}

Tree Opened::cells(const std::string& state) const {
  const FolderPtr all = folder(joinPath(state, "cells"));
  const auto idOf = [&](const std::string& name) {
    return all->find(name)->asFolder()->find("id")->asValue()->read();
  };
  Tree tree;
  for (const std::string& cell : namesIn(*all)) {
    const NodePtr node = all->find(cell);
    for (const std::string& name : namesIn(*node->asFolder())) {
      if (name.ends_with("version-") || name.ends_with("version+")) continue;
      const NodePtr inner = node->asFolder()->find(name);
      const std::string to = inner->asLink() != nullptr ? inner->asLink()->target().substr(3) : "";
      const std::string shown =
          to.empty() ? inner->asValue()->read() : "-> " + idOf(to.substr(0, to.find('/')));
      if (!shown.empty()) tree[idOf(cell) + name] = shown;
    }
  }
  return tree;
}

}  // namespace relicfs::zigzag
