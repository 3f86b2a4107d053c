#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "relicfs/formats/xpat.h"
#include "support/opened.h"
#include "support/replacing.h"

namespace relicfs::xpat::fixture {

using Files = test::MemoryInputs::Files;
using Pointers = std::vector<std::uint32_t>;
using Sets = std::vector<std::pair<std::string, Pointers>>;
using Strings = std::vector<std::string>;
using test::failureOf;
using test::replaced;
using test::Tree;
using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

constexpr std::uint32_t unclosed = UINT32_MAX;
constexpr const char* dictionaryPath = "/home/db/index/t.dd";
constexpr const char* regionPath = "/home/db/index/t.rgn";
constexpr const char* textPath = "/home/db/index/t.txt";

// A header and pointers.
std::string pointerFile(const Pointers& pointers, std::uint32_t type = 1, bool bigEndian = false);
// One <Region>.
std::string entry(const std::string& name, const std::string& file, std::uint64_t offset,
                  std::uint64_t count);
// A dictionary around such entries.
std::string dictionary(const std::string& entries, const std::string& text = "t.txt");
// The three files of a database.
Files database(const std::string& text, const Sets& sets);
// The same, with a set for each tag of the text.
Files tagged(const std::string& text);
// What `pack` writes for a tree, as /new/NAME.
Files packedFiles(Folder& tree, const std::string& name);

// An open document. Every edit through it is checked for unreported changes.
class Opened : public test::Opened {
 public:
  explicit Opened(Files files, const std::string& source = dictionaryPath, const OpenOptions& options = {});

  bool isReadOnly(const std::string& path) const { return node(path)->traits().readOnly; }
  // The texts of a set's regions, without their newlines.
  Strings texts(const std::string& set) const;

  std::string log() const;

  Undo replace(const std::string& path, const std::string& old, const std::string& now);
  void makeSet(const std::string& name) { makeFolder("regions/" + name); }
  // Saves to `inputs`, and returns the paths that were written.
  Strings save();
  Opened reopened();

 private:
  void edit(const std::function<void()>& step) override;

  OpenOptions options_;
};

}  // namespace relicfs::xpat::fixture
