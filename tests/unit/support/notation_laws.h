// Edits a text in the shared notation at random, and checks the laws that every save of it must keep.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <random>
#include <stdexcept>

#include "files.h"
#include "opened.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::test {

inline const std::string textPath = ".relicfs/document.txt";

inline std::string packedText(const Format& format, const std::string& text) {
  return joinPieces(format.packText(text, "copy", {}).at(0).content);
}

// The bytes of each file below a folder of the corpus that opens in that format, by its path.
inline std::map<std::string, std::string> soundFiles(const Format& format, const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    const std::string bytes = readFile(entry.path());
    if (failureOf([&] { Opened(format, bytes); }).empty()) files[entry.path()] = bytes;
  }
  return files;
}

// The tree and the text, as a cache would hold them.
inline Snapshot withText(const Opened& file) {
  Snapshot seen = snapshot(file.document->root());
  const ValuePtr text = file.document->view(textView);
  seen[".text"] = {Kind::value, text->id(), text->read()};
  return seen;
}

// Saves a text, and returns its Undo if it changed something. Throws std::logic_error where a law is broken.
inline Undo saveLawfully(Opened& file, const std::string& text) {
  const auto insist = [&](bool holds, const char* law) {
    if (!holds) throw std::logic_error(law + (", in saving\n" + text));
  };
  const Snapshot before = withText(file);
  const std::string bytes = file.saved();
  const auto isAsBefore = [&] {
    return contents(withText(file)) == contents(before) && file.saved() == bytes;
  };
  const std::string screened = failureOf([&] {
    for (const std::size_t length : {text.size() / 2, text.size()})
      file.document->view(textView)->screen(text.substr(0, length));
  });
  file.changes = {};
  Undo undo;
  if (const std::string refusal = failureOf([&] { undo = file.write(textPath, text); }); !refusal.empty()) {
    insist(refusal.find("line ") != std::string::npos || refusal.find("UTF-16") != std::string::npos,
           "a refusal names its line");
    insist(file.changes.empty() && isAsBefore(), "a refusal changes nothing");
    return {};
  }
  insist(screened.empty(), "the start of a good text is not refused");
  const Snapshot after = withText(file);
  insist(unreported(before, after, file.changes).empty(), "every change is reported");
  insist(file.changes.empty() == !undo, "a change can be taken back");
  if (!undo) {
    insist(isAsBefore(), "nothing changes without a report");
    return {};
  }
  file.changes = {};
  insist(!file.write(textPath, after.at(".text").content) && file.changes.empty(),
         "an unchanged text changes nothing");
  insist(file.undo(undo) && isAsBefore(), "an Undo is exact");
  insist(unreported(after, before, file.changes).empty(), "an Undo is reported");
  undo = file.write(textPath, text);
  insist(file.read(textPath) == after.at(".text").content, "a save can be made again");
  return undo;
}

class RandomLines {
 public:
  // `samples` are lines, or branches of them, that an edit may put in.
  RandomLines(unsigned seed, std::vector<std::string> samples)
      : random_(seed), samples_(std::move(samples)) {}

  std::size_t below(std::size_t count) { return random_() % count; }

  // Removes, copies, moves, indents, replaces and adds a few lines or branches.
  std::string edit(std::string_view text) {
    lines_ = split(text);
    for (std::size_t count = 1 + below(3); count != 0; --count) step();
    std::string edited;
    for (const auto& [level, line] : lines_) edited += std::string(level, '\t') + line + '\n';
    return edited;
  }

 private:
  using Lines = std::vector<std::pair<std::size_t, std::string>>;

  static Lines split(std::string_view text) {
    Lines lines;
    while (!text.empty()) {
      const std::string_view line = takeUntil(text, '\n');
      const std::size_t level = line.find_first_not_of('\t');
      lines.emplace_back(level, line.substr(level));
    }
    return lines;
  }

  // Before any line, as its sibling or as a child of the line above.
  void insert(const Lines& branch, std::size_t at) {
    std::size_t level = at == lines_.size() ? 0 : lines_[at].first;
    if (at != 0 && below(2) == 0)
      level = lines_[at - 1].first + (lines_[at - 1].second.ends_with(':') ? 1 : 0);
    for (const auto& [own, line] : branch)
      lines_.emplace(lines_.begin() + static_cast<std::ptrdiff_t>(at++), own + level - branch[0].first, line);
  }

  void step() {
    const Lines sample = split(samples_[below(samples_.size())]);
    const std::size_t choice = lines_.empty() ? 0 : below(9);
    if (choice <= 1) return insert(sample, below(lines_.size() + 1));
    const auto first = lines_.begin() + static_cast<std::ptrdiff_t>(below(lines_.size()));
    const auto end =
        std::find_if(first + 1, lines_.end(), [&](const auto& line) { return line.first <= first->first; });
    const Lines branch(first, end);
    if (choice == 2) {
      first->second = sample[0].second;
    } else if (choice == 3) {
      const std::size_t digit = first->second.find_last_of("0123456789");
      if (digit != std::string::npos) first->second[digit] = static_cast<char>('0' + below(10));
    } else if (choice == 4) {
      std::for_each(first, end, [](auto& line) { ++line.first; });
    } else {
      if (choice != 5) lines_.erase(first, end);
      if (choice != 6) insert(branch, below(lines_.size() + 1));
    }
  }

  std::mt19937 random_;
  std::vector<std::string> samples_;
  Lines lines_;
};

// Makes a series of random saves, gives `check` each text that was taken, and takes them all back. Returns
// how many there were.
inline std::size_t saveAtRandom(Opened& file, RandomLines& lines, int steps,
                                const std::function<void(const std::string&)>& check) {
  const std::string bytes = file.saved();
  const Tree tree = file.tree();
  std::vector<Undo> undos;
  for (int step = 0; step < steps; ++step) {
    const std::string text = lines.edit(file.read(textPath));
    Undo undo = saveLawfully(file, text);
    if (!undo) continue;
    undos.push_back(std::move(undo));
    check(text);
  }
  const bool undone =
      std::all_of(undos.rbegin(), undos.rend(), [&](const Undo& undo) { return file.undo(undo); });
  if (!undone || file.saved() != bytes || file.tree() != tree)
    throw std::logic_error("saves are undone in reverse");
  return undos.size();
}

}  // namespace relicfs::test
