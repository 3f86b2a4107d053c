#pragma once

#include <array>
#include <functional>
#include <vector>

#include "opened.h"

namespace relicfs::aqua {

// Makes edits of every kind. Throws std::logic_error where the document breaks a promise of node.h.
class RandomEdits {
 public:
  // Gives a number below its argument.
  using Pick = std::function<std::size_t(std::size_t)>;

  RandomEdits(Opened& opened, Pick pick) : opened_(opened), pick_(std::move(pick)) {}

  // Tries one edit, and says whether it changed something.
  bool step() {
    before_ = test::snapshot(opened_.document->root());
    const std::string saved = opened_.saved();
    opened_.changes = {};
    Undo undo;
    try {
      undo = edit();
    } catch (const Error&) {
      insist(opened_.changes.empty(), "a refused edit reported a change");
    }
    const test::Snapshot after = checked(before_);
    if (opened_.changes.empty()) {
      insist(opened_.saved() == saved, "the file changed without a report");
      return false;
    }
    insist(Opened(opened_.saved()).graph() == opened_.graph(), "the file holds another graph than the tree");
    if (undo && pick_(3) == 0) {
      opened_.changes = {};
      insist(undo(opened_.changes), "an Undo failed");
      insist(test::contents(checked(after)) == test::contents(before_) && opened_.saved() == saved,
             "an Undo was not exact");
    } else if (undo) {
      kept_.push_back(std::move(undo));
    }
    return true;
  }

 private:
  void insist(bool holds, const std::string& fault) const {
    if (!holds) throw std::logic_error(fault + ", after " + last_);
  }

  test::Snapshot checked(const test::Snapshot& before) const {
    test::Snapshot after = test::snapshot(opened_.document->root());
    const auto stale = test::unreported(before, after, opened_.changes);
    if (!stale.empty()) insist(false, stale[0] + " was not reported");
    return after;
  }

  template <typename Choices>
  auto oneOf(const Choices& choices) {
    return choices[pick_(choices.size())];
  }

  std::string anyPath(std::optional<Kind> kind = {}) {
    std::vector<std::string> paths;
    for (const auto& [path, seen] : before_) {
      if (kind ? seen.kind == *kind : !path.empty()) paths.push_back(path);
    }
    if (paths.empty()) throw Refused("there is none");
    return oneOf(paths);
  }

  std::string anyText() {
    return oneOf(std::array<const char*, 9>{"", "1\n", "0\n", "-2.5\n", "été\n", "2001-02-03\n", "1: 1 1\n",
                                            "2 2\n2: 3 2\n", "1 4\n"});
  }

  std::string newPath(Kind kind) {
    const std::string folder = anyPath(Kind::folder);
    if (kind == Kind::value && pick_(5) == 0) return joinPath(folder, pick_(3) == 0 ? "@name" : "@actions");
    const std::string stem =
        joinPath(folder, oneOf(std::array<const char*, 6>{"1", "2", "001", "002", "1.5-x", "n"}));
    if (kind == Kind::link) return stem + ".link";
    if (kind == Kind::folder)
      return stem + oneOf(std::array<const char*, 6>{"", "", ".list", ".list", ".array", ".stream"});
    return stem + oneOf(std::array<const char*, 10>{".int", ".atom", ".txt", ".txt", ".float", ".bool",
                                                    ".nil", ".bin", ".long", ".date"});
  }

  std::string note(const std::string& what, const std::string& path) {
    last_ += what + ' ' + path + ' ';
    return path;
  }

  void move() {
    const std::string from = note("mv", anyPath());
    std::string to = newPath(before_.at(from).kind);
    if (pick_(2) == 0 && Label(to).type)
      to = std::string(Label(to).stem) += splitSuffix(from, suffixes()).suffix;
    if (!to.starts_with(from + '/')) opened_.move(from, note("to", to));
  }

  Undo edit() {
    last_.clear();
    const std::size_t choice = pick_(14);
    if (choice == 0) return opened_.remove(note("rm", anyPath()));
    if (choice <= 3) {
      const std::string path = note("write", choice == 1 ? anyPath(Kind::value) : newPath(Kind::value));
      return opened_.write(path, anyText());
    }
    if (choice <= 5) {
      opened_.makeFolder(note("mkdir", newPath(Kind::folder)));
    } else if (choice <= 8) {
      const std::string target = note("ln", anyPath(pick_(2) == 0 ? Kind::folder : Kind::value));
      opened_.link(note("as", choice == 8 ? anyPath(Kind::link) : newPath(Kind::link)), target);
    } else if (choice <= 11) {
      move();
    } else if (choice == 12) {
      return opened_.remove(note("rm", anyPath(Kind::value)));
    } else if (!kept_.empty()) {
      last_ = "a late Undo";
      std::swap(kept_[pick_(kept_.size())], kept_.back());
      const Undo undo = std::move(kept_.back());
      kept_.pop_back();
      undo(opened_.changes);
    }
    return {};
  }

  Opened& opened_;
  Pick pick_;
  test::Snapshot before_;
  std::vector<Undo> kept_;
  std::string last_;
};

}  // namespace relicfs::aqua
