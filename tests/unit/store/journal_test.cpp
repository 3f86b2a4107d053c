#include <gmock/gmock.h>

#include "relicfs/store/source.h"
#include "support/files.h"

namespace relicfs {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// The samples are journals of version 1 as they were first written. Every later release must honour them.
class Journals : public testing::Test {
 protected:
  void cutOffAppend() {
    test::writeFile(folder_ / ".relicfs-journal", test::readFile(test::samplePath("journals/append-1")));
    test::writeFile(folder_ / "new", "fresh");
    test::writeFile(folder_ / "old", "abcde");
  }

  // Recovers a source whose document has those files.
  bool recover(const std::string& path, const std::vector<std::string>& files = {}) {
    return Source::recoverCutOff(disk_, path, WriteLock(disk_), [&](Source& source) {
      for (const std::string& file : files) source.open(file);
    });
  }

  Disk disk_;
  test::TemporaryFolder folder_;
};

TEST_F(Journals, AnAppendOfVersion1IsUndone) {
  cutOffAppend();
  Source reader(disk_, folder_.path());
  EXPECT_THAT(reader.list(), testing::ElementsAre("old"));
  EXPECT_EQ(reader.open("old")->bytes(), "abc");
  EXPECT_TRUE(recover(folder_.path()));
  EXPECT_EQ(disk_.list(folder_.path()).size(), 1U);
  EXPECT_EQ(test::readFile(folder_ / "old"), "abc");
}

TEST_F(Journals, AReplacementOfVersion1IsFinished) {
  test::writeFile(folder_ / ".main.relicfs-journal", test::readFile(test::samplePath("journals/replace-1")));
  test::writeFile(folder_ / "main", "new main");
  test::writeFile(folder_ / "part", "abc");
  test::writeFile(folder_ / ".part.5fc3792b.relicfs-new", "new part");
  EXPECT_EQ(Source(disk_, folder_ / "main").open("part")->bytes(), "new part");
  EXPECT_TRUE(recover(folder_ / "main", {"", "part"}));
  EXPECT_EQ(disk_.list(folder_.path()).size(), 2U);
  EXPECT_EQ(test::readFile(folder_ / "part"), "new part");
}

TEST_F(Journals, AnOverwriteOfVersion1IsFinishedInTheSameFile) {
  test::writeFile(folder_ / ".main.relicfs-journal", test::readFile(test::samplePath("journals/in-place-1")));
  test::writeFile(folder_ / "main", "nbc");
  test::writeFile(folder_ / ".main.relicfs-new", "no");
  const FileInfo before = disk_.info(folder_ / "main").value();
  EXPECT_TRUE(recover(folder_ / "main", {"", "part"}));
  EXPECT_EQ(test::readFile(folder_ / "main"), "no");
  EXPECT_TRUE(disk_.info(folder_ / "main").value().sameFile(before));
}

TEST_F(Journals, WhatAnotherProgramAppendedSinceIsNotCutAway) {
  cutOffAppend();
  test::writeFile(folder_ / "old", "abcdeftheirs");
  EXPECT_THAT([&] { recover(folder_.path()); },
              ThrowsMessage<std::runtime_error>(HasSubstr("another program")));
  EXPECT_EQ(test::readFile(folder_ / "old"), "abcdeftheirs");
}

TEST_F(Journals, ALaterVersionIsNotGuessedAt) {
  test::writeFile(folder_ / ".relicfs-journal", "relicfs journal 2\nwho knows\n");
  EXPECT_THAT([&] { Source(disk_, folder_.path()); },
              ThrowsMessage<std::runtime_error>(HasSubstr("later release")));
}

TEST_F(Journals, CannotShortenAFileOutsideItsFolder) {
  test::writeFile(folder_ / ".relicfs-journal", "relicfs journal 1\nappend\n0 4:../x 1:y\nend 67e136ee\n");
  EXPECT_THAT([&] { Source(disk_, folder_.path()); },
              ThrowsMessage<std::runtime_error>(HasSubstr("outside its folder")));
}

}  // namespace
}  // namespace relicfs
