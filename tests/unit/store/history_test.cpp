#include "relicfs/store/history/history.h"

#include <gtest/gtest.h>

#include <random>

#include "relicfs/store/bytes.h"
#include "support/files.h"

namespace relicfs {
namespace {

class Histories : public testing::Test {
 protected:
  void add(const std::string& bytes) {
    const Image image{source_, {{source_, {makePiece(bytes)}}}};
    const Version version{.time = Time(std::chrono::seconds(std::ssize(kept_) + 1)),
                          .digest = image.digest()};
    history_.add(source_, std::nullopt, {{version, image}});
    kept_.push_back(bytes);
  }

  std::string bytesOf(std::int64_t number) {
    return joinPieces(history_.imageOf(source_, number).files.at(0).content);
  }

  // Once all is in the one file.
  std::uint64_t size() {
    history_.forget({}, std::nullopt);
    return disk_.info(folder_ / "history/history.db").value().size;
  }

  std::string noise(std::size_t length) {
    std::string bytes(length, '\0');
    for (char& byte : bytes) byte = static_cast<char>(chance_());
    return bytes;
  }

  Disk disk_;
  test::TemporaryFolder folder_;
  History history_{disk_, folder_.path()};
  std::string source_ = "/nowhere/\xFF source";
  std::vector<std::string> kept_;
  std::mt19937 chance_{1};
};

TEST_F(Histories, WhatStaysAfterForgettingIsWhole) {
  std::string bytes = noise(20'000);
  for (int turn = 0; turn < 70; ++turn) {
    add(turn % 9 == 8 ? kept_[turn / 2] : turn == 30 ? "" : bytes.insert(chance_() % bytes.size(), noise(9)));
    if (turn % 23 == 22) history_.forget({source_}, Time(std::chrono::seconds(turn - 10)));
    for (const Version& version : history_.versionsOf(source_))
      ASSERT_EQ(bytesOf(version.number), kept_[version.number - 1]);
  }
  EXPECT_EQ(history_.versionsOf(source_).front().number, 58);
}

TEST_F(Histories, ASmallChangeOfALargeFileCostsLittle) {
  std::string bytes = noise(12 << 20);
  add(bytes);
  const std::uint64_t first = size();
  add(bytes.insert(100, "more"));
  EXPECT_LT(size() - first, 30'000U);
  EXPECT_TRUE(bytesOf(2) == bytes);
}

TEST_F(Histories, OffsetsThatAllMoveCostLittle) {
  std::vector<std::uint32_t> offsets{0};
  while (offsets.size() < 20'000)
    offsets.push_back(offsets.back() + 1 + static_cast<std::uint32_t>(chance_() % 999));
  for (const ByteOrder order : {ByteOrder::big, ByteOrder::little}) {
    std::uint64_t first = 0;
    for (std::uint32_t shift = 0; shift < 8; ++shift) {
      std::string bytes;
      for (const std::uint32_t offset : offsets) appendNumber(bytes, offset + 77 * shift, order);
      add(bytes += "odd");
      ASSERT_TRUE(bytesOf(std::ssize(kept_)) == bytes);
      if (shift == 0) first = size();
    }
    EXPECT_LT(size() - first, 40'000U);
  }
}

TEST_F(Histories, AFolderHoldsNeitherItsSiblingsNorTheirSources) {
  for (const char* path : {"/a/b", "/a/b/c", "/a/b.d/e", "/a/b0", "/a/b/\xFF/f"}) history_.note(path);
  EXPECT_EQ(history_.sourcesIn("/a/b"), (std::vector<std::string>{"/a/b", "/a/b/c", "/a/b/\xFF/f"}));
  EXPECT_EQ(history_.sourcesIn("/").size(), 5U);
}

TEST_F(Histories, DamageNeverGivesWrongBytes) {
  std::string bytes = noise(3000);
  for (int turn = 0; turn < 6; ++turn) add(bytes.insert(chance_() % bytes.size(), noise(200)));
  size();
  const std::string whole = test::readFile(folder_ / "history/history.db");
  std::size_t refusals = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    if (whole[at] == 0 || chance_() % 20 != 0) continue;
    const test::TemporaryFolder other;
    disk_.makeFolder(other / "history", S_IRWXU);
    std::string damaged = whole;
    damaged[at] = static_cast<char>(chance_());
    test::writeFile(other / "history/history.db", damaged);
    try {
      const Image image = History(disk_, other.path()).imageOf(source_, 6);
      ASSERT_TRUE(joinPieces(image.files.at(0).content) == kept_.back()) << at;
    } catch (const std::runtime_error&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 50U);
}

}  // namespace
}  // namespace relicfs
