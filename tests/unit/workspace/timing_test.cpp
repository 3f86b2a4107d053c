// What depends on time and on memory, with a clock that the test moves.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::test {
namespace {

using namespace std::chrono_literals;

class Timing : public testing::Test {
 protected:
  bool isSaved(const char* path) { return samples_.onDisk().contains(path); }

  QuickDisk disk_;
  Samples samples_{"toolbar.gadgets"};
  Client client_{disk_, samples_.settings()};
};

TEST_F(Timing, AnEditIsUrgentAndARemovalWaitsASecond) {
  client_.write("name", "new\n");
  EXPECT_TRUE(client_.takeUrgency());
  client_.sync();
  client_.remove("005-1371");
  EXPECT_FALSE(client_.takeUrgency());
  client_.wait(500ms);
  EXPECT_TRUE(isSaved("005-1371"));
  client_.wait(500ms);
  EXPECT_FALSE(isSaved("005-1371"));
}

TEST_F(Timing, AnEmptyDraftCountsOnlyAtRelease) {
  const InodeNumber file = client_.open("002-707.txt");
  client_.close(file);
  client_.sync();
  EXPECT_NE(samples_.onDisk().at("002-707.txt"), "");
  client_.release(file, true);
  client_.sync();
  EXPECT_EQ(samples_.onDisk().at("002-707.txt"), "");
}

TEST_F(Timing, ARefusedCloseTakesBackTheEarlierOnesOfItsDraft) {
  const InodeNumber file = client_.open("001-1351.int");
  client_.writeAt(file, 0, "12");
  client_.close(file);
  EXPECT_THROW(client_.writeAt(file, 2, "x"), Error);
  EXPECT_EQ(client_.read("001-1351.int"), "1\n");
  client_.release(file, true);
  client_.sync();
  EXPECT_EQ(samples_.onDisk().at("001-1351.int"), "1\n");
}

TEST_F(Timing, ADraftThatIsRefusedAndThenCompletedLeavesNoComplaint) {
  const InodeNumber file = client_.open("001-1351.int");
  client_.writeAt(file, 0, "0x");
  EXPECT_THROW(client_.close(file), Error);
  client_.writeAt(file, 2, "10");
  client_.release(file, true);
  EXPECT_EQ(client_.read("001-1351.int"), "16\n");
  EXPECT_THAT(client_.prepareEnd().lines, testing::IsEmpty());
}

TEST_F(Timing, JunkLongAfterARemovalDoesNotBringTheValueBack) {
  client_.remove("001-1351.int");
  client_.wait(10s);
  EXPECT_THROW(client_.write("001-1351.int", "junk"), Error);
  client_.sync();
  EXPECT_FALSE(isSaved("001-1351.int"));
}

TEST_F(Timing, AReaderThatLosesARaceWithARenameGetsTheOldText) {
  const InodeNumber old = client_.find("001-1351.int");
  client_.write("new", "2");
  client_.rename("new", "001-1351.int");
  EXPECT_THROW(client_.workspace.open(old, Access::write, 0), Error);
  client_.workspace.open(old, Access::read, 0);
  EXPECT_EQ(client_.workspace.read(old, 0, 10), "1\n");
}

TEST_F(Timing, InodesGoWhenTheKernelForgetsThemAndTheirNumbersAreNotUsedAgain) {
  client_.tree();
  const InodeNumber old = client_.find("name");
  EXPECT_GT(client_.workspace.census(1).inodes, 20U);
  client_.forgetAll();
  EXPECT_EQ(client_.workspace.census(1).inodes, 1U);
  client_.tree();
  EXPECT_THROW(client_.workspace.attributes(old), Error);
}

TEST_F(Timing, ScratchFilesHaveALimitThatRemovingOneLifts) {
  for (std::size_t i = 0; i < limits::scratchCount; ++i)
    client_.workspace.makeFile(rootNumber, "s" + std::to_string(i), 0644, false, 0);
  EXPECT_THROW(client_.write("more", "x"), Error);
  EXPECT_THAT(client_.log, testing::HasSubstr("the limit is 100000 scratch files"));
  client_.remove("s7");
  client_.write("more", "x");
  EXPECT_EQ(client_.read("more"), "x");
}

TEST(RemovalRun, APauseOfASecondEndsIt) {
  for (const auto& [pause, left] : {std::pair(100ms, 3U), {1000ms, 2U}}) {
    QuickDisk disk;
    const Samples samples("observatory.sd");
    Client client(disk, samples.settings());
    client.remove("telescopes/refractor/kind.atom");
    client.wait(pause);
    client.remove("telescopes/refractor");
    EXPECT_EQ(client.list("nights.list/001/telescope").size(), left);
  }
}

}  // namespace
}  // namespace relicfs::test
