// Any series of file operations leaves what it would leave in a plain map of paths.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/position.h"
#include "support/chance.h"

namespace relicfs::test {
namespace {

// What the model needs to know of a format.
struct Dialect {
  const char* sample;
  // What follows the position in a new folder's name.
  const char* folderRest;
  // The name of a text in a folder that holds none, given a free position.
  std::function<std::string(const std::string&)> textName;
  // Text that the format cannot hold.
  const char* junk;
};

// Looks follow the text, which is more than a map can model.
Client::Tree withoutLooks(Client::Tree tree) {
  std::erase_if(tree, [](const auto& entry) { return entry.first.ends_with("/looks"); });
  return tree;
}

class ModelRun {
 public:
  explicit ModelRun(Dialect dialect)
      : dialect_(std::move(dialect)),
        samples_(dialect_.sample),
        client_(disk_, samples_.settings()),
        model_(withoutLooks(client_.tree())) {}

  void step() {
    const std::string folder = anyFolder();
    const std::vector<std::function<void()>> actions{
        [&] { saveText(); },
        [&] { saveText(); },
        [&] { saveJunk(); },
        [&] { makeFolder(folder); },
        [&] { move(folder); },
        [&] { remove(folder); },
        [&] { put(joinPath(folder, "scratch"), "mine"); },
        [&] { client_.forgetAll(); },
        [&] { client_.wait(std::chrono::milliseconds(below(1500))); }};
    oneOf(actions)();
    RC_ASSERT(withoutLooks(client_.tree()) == model_);
  }

  // The next mount numbers and hints anew, so the two are compared in order, by content.
  void compareWithSource() {
    RC_ASSERT(client_.sync() == 0);
    RC_ASSERT(inOrder(withoutLooks(samples_.onDisk())) == inOrder(model_));
  }

 private:
  static std::vector<std::string> inOrder(const Client::Tree& tree) {
    std::map<std::vector<std::pair<std::optional<Position>, std::string>>, std::string> ordered;
    for (const auto& [path, content] : tree) {
      std::vector<std::pair<std::optional<Position>, std::string>> key;
      for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
        end = path.find('/', start);
        const std::string name = path.substr(start, end - start);
        const auto split = splitPosition(name);
        key.emplace_back(split ? std::optional(split->position) : std::nullopt, split ? "" : name);
      }
      if (!path.ends_with("scratch")) ordered[key] = std::to_string(key.size()) + content;
    }
    std::vector<std::string> contents;
    contents.reserve(ordered.size());
    for (const auto& entry : ordered) contents.push_back(entry.second);
    return contents;
  }

  std::string anyPath(const std::function<bool(const std::string&, const std::string&)>& fits) const {
    std::vector<std::string> paths{""};
    for (const auto& [path, content] : model_) {
      if (fits(path, content)) paths.push_back(path);
    }
    return oneOf(paths);
  }

  // One that can take children.
  std::string anyFolder() const {
    return anyPath([&](const std::string& path, const std::string& content) {
      return content == "/" && !path.ends_with("props") && !model_.contains(path + "/value.int");
    });
  }

  std::string anyText() const {
    return anyPath([](const std::string& path, const std::string& content) {
      return (path.ends_with(".txt") || path.ends_with("/text")) && !content.starts_with("-> ");
    });
  }

  std::string freePosition() { return fmt::format("{}.{:03}1", below(6), ++serial_); }

  void put(const std::string& path, const std::string& text) {
    client_.write(path, text);
    model_[path] = text;
  }

  // In one of the four ways.
  void save(const std::string& path, const std::string& text) {
    const std::size_t way = below(4);
    if (way == 1) client_.rename(path, path + '~');
    if (way == 2) client_.remove(path);
    const auto tidy = [&] {
      if (way == 1 || (way == 3 && client_.find(path + ".tmp") != 0))
        client_.remove(path + (way == 1 ? "~" : ".tmp"));
    };
    try {
      client_.write(way == 3 ? path + ".tmp" : path, text);
      if (way == 3) client_.rename(path + ".tmp", path);
    } catch (...) {
      tidy();
      throw;
    }
    tidy();
  }

  void saveText() {
    const std::string path = anyText();
    const std::string text = below(5) == 0 ? "" : fmt::format("text {} ß\n", ++serial_);
    if (path.empty()) return;
    save(path, text);
    model_[path] = text;
  }

  void saveJunk() {
    if (const std::string path = anyText(); !path.empty())
      RC_ASSERT_THROWS_AS(save(path, dialect_.junk), Error);
  }

  void makeFolder(const std::string& parent) {
    const std::string path = joinPath(parent, freePosition() + dialect_.folderRest);
    client_.makeFolder(path);
    model_[path] = "/";
    RC_ASSERT(client_.list(path).empty());
    put(joinPath(path, dialect_.textName(freePosition())), "new\n");
  }

  Client::Tree takeFromModel(const std::string& folder) {
    Client::Tree taken;
    std::erase_if(model_, [&](const auto& entry) {
      return (entry.first + '/').starts_with(folder + '/') &&
             taken.emplace(entry.first.substr(folder.size()), entry.second).second;
    });
    return taken;
  }

  void move(const std::string& folder) {
    const std::string to = anyFolder();
    if (folder.empty() || (to + '/').starts_with(folder + '/')) return;
    const std::string path = joinPath(to, freePosition() + dialect_.folderRest);
    client_.rename(folder, path);
    for (const auto& [rest, content] : takeFromModel(folder)) model_[path + rest] = content;
  }

  void remove(const std::string& folder) {
    if (folder.empty()) return;
    client_.remove(folder);
    takeFromModel(folder);
  }

  Dialect dialect_;
  QuickDisk disk_;
  Samples samples_;
  Client client_;
  Client::Tree model_;
  int serial_ = 0;
};

bool matchesModel(const Dialect& dialect) {
  return rc::check([&] {
    ModelRun run(dialect);
    for (std::size_t steps = below(40); steps != 0; --steps) run.step();
    run.compareWithSource();
  });
}

TEST(Model, Golded) {
  EXPECT_TRUE(matchesModel(
      {"toolbar.gadgets", "-710", [](const std::string& position) { return position + "-707.txt"; }, "€"}));
}

TEST(Model, Tioga) {
  EXPECT_TRUE(
      matchesModel({"harbour.tioga", "", [](const std::string& /*position*/) { return "text"; }, "☃"}));
}

}  // namespace
}  // namespace relicfs::test
