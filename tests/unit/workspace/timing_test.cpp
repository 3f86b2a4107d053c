// What depends on time and on memory, with a clock that the test moves.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/formats/golded.h"
#include "relicfs/tree/error.h"
#include "relicfs/tree/limits.h"
#include "workspace/documents/pace.h"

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

// A registry whose writer fails for as long as its name is "unfit".
class FussyDocument final : public Document {
 public:
  explicit FussyDocument(Inputs& inputs) : inner_(golded::format().open(inputs, {})) {}

  FolderPtr root() override { return inner_->root(); }
  Report report() override { return inner_->report(); }
  std::size_t memory() const override { return inner_->memory(); }

  SavePlan save(Time now, Changes& changes) override {
    if (root()->find("name")->asValue()->read() != "unfit\n") return inner_->save(now, changes);
    return {{.deferred = []() -> std::string { throw Error(EFBIG, "it is too large"); }}};
  }

 private:
  std::unique_ptr<Document> inner_;
};

TEST(Saving, AStateThatCannotBeEncodedDoesNotBlockTheEditThatMendsIt) {
  const Format fussy{.open = [](Inputs& inputs, const OpenOptions& /*options*/) -> std::unique_ptr<Document> {
    return std::make_unique<FussyDocument>(inputs);
  }};
  QuickDisk disk;
  const Samples samples("toolbar.gadgets");
  Settings settings = samples.settings();
  settings.format = &fussy;
  Client client(disk, settings);
  client.write("name", "unfit");
  EXPECT_EQ(client.sync(), EFBIG);
  client.write("name", "fit");
  EXPECT_EQ(client.sync(), 0);
  EXPECT_EQ(samples.onDisk().at("name"), "fit\n");
}

// Reads from within each sync, where a real disk would keep the saving thread waiting.
class ObservedDisk final : public Disk {
 public:
  void sync(const Descriptor& /*file*/) override { during(); }

  std::function<void()> during;
};

TEST(Saving, ReadsAndEditsGoOnWhileItWaitsForTheDisk) {
  ObservedDisk disk;
  const Samples samples("observatory.sd");
  Client client(disk, samples.settings());
  client.write("visitors.int", "1");
  int waits = 0;
  disk.during = [&] {
    const std::unique_lock lock(client.workspace.mutex, std::try_to_lock);
    ASSERT_TRUE(lock.owns_lock());
    client.write("visitors.int", std::to_string(1 + ++waits));
  };
  client.sync();
  EXPECT_GT(waits, 0);
  EXPECT_EQ(samples.onDisk().at("visitors.int"), "1\n");
  disk.during = [] {};
  client.sync();
  EXPECT_EQ(samples.onDisk().at("visitors.int"), client.read("visitors.int"));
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

TEST(Pace, BatchesOnceSavingHasTakenATenthOfTheTime) {
  Pace pace;
  for (Duration start = 0ms; start < 1s; start += 100ms) {
    EXPECT_EQ(pace.delay(start), 0s);
    pace.begin(start);
    pace.end(start + 21ms);
  }
  EXPECT_THAT(pace.delay(1s), testing::AllOf(testing::Gt(0s), testing::Le(1s - 21ms)));
  EXPECT_EQ(pace.delay(2200ms), 0s);
}

TEST(Pace, AHugeSourceIsSavedWithinTenSavesTime) {
  Pace pace;
  pace.begin(0s);
  pace.end(1s);
  EXPECT_THAT(pace.delay(1s), testing::AllOf(testing::Gt(5s), testing::Le(9s)));
}

TEST(FolderOfFiles, DropsDocumentsUnderItsBoundButNeverAnEdit) {
  QuickDisk disk;
  const Samples samples("harbour.tioga");
  for (const char* name : {"/a.tioga", "/b.tioga", "/c.tioga"})
    writeFile(samples.files() + name, readFile(samples.source()));
  Settings settings = samples.settings();
  settings.source = samples.files();
  settings.documentMemory = 1;
  Client client(disk, settings);
  client.write("a.tioga/002-Tides/text", "Renamed only by the next mount\n");
  const Client::Tree tree = client.tree();
  client.tree("b.tioga");
  // The folder itself, the edited document, and the one used last.
  EXPECT_EQ(client.workspace.census(1).loadedDocuments, 3U);
  client.forgetAll();
  EXPECT_EQ(client.tree(), tree);
  writeFile(samples.files() + "/c.tioga", readFile(samplePath("Tides.mesa")));
  client.wait(1s);
  EXPECT_EQ(client.list("c.tioga").back(), "004");
}

}  // namespace
}  // namespace relicfs::test
