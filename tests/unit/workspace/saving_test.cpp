// When a save starts, and what goes on while it runs or after it fails.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/formats/golded.h"
#include "relicfs/tree/model/error.h"
#include "workspace/saving/pace.h"

namespace relicfs::test {
namespace {

using namespace std::chrono_literals;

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

// The bytes of the originals that the log says are kept, in its order.
std::vector<std::string> originalsIn(const std::string& log) {
  constexpr std::string_view lead = " as it was in ";
  std::vector<std::string> originals;
  for (std::size_t at = 0; (at = log.find(lead, at)) != std::string::npos;) {
    at += lead.size();
    originals.push_back(readFile(log.substr(at, log.find('\n', at) - at)));
  }
  return originals;
}

TEST(Saving, TheOriginalIsKeptWhileALongTextArrives) {
  QuickDisk disk;
  const Samples samples("toolbar.gadgets");
  const std::string original = readFile(samples.source());
  const std::string text(200'000, 'x');
  Client client(disk, samples.settings());
  const InodeNumber file = client.open("name");
  client.writeAt(file, 0, text);
  client.wait(0s);
  EXPECT_THAT(originalsIn(client.log), testing::ElementsAre(original));
  EXPECT_EQ(readFile(samples.source()), original);
  client.close(file);
  EXPECT_TRUE(client.takeUrgency());
  client.release(file);
  client.sync();
  EXPECT_EQ(samples.onDisk().at("name"), text + '\n');
  EXPECT_THAT(originalsIn(client.log), testing::ElementsAre(original));
}

TEST(Saving, AnOriginalThatWasKeptForNothingDoesNotStandForALaterVersion) {
  QuickDisk disk;
  const Samples samples("toolbar.gadgets");
  const std::string original = readFile(samples.source());
  Client client(disk, samples.settings());
  const InodeNumber file = client.open("name");
  EXPECT_THROW(client.writeAt(file, 0, "☃" + std::string(200'000, 'x')), Error);
  client.release(file);
  client.wait(0s);
  writeFile(samples.source(), original + "trailer");
  client.wait(1s);
  client.write("name", "new");
  client.sync();
  EXPECT_THAT(originalsIn(client.log), testing::ElementsAre(original, original + "trailer"));
}

TEST(Saving, WhatARefusalTakesBackLeavesTheSourceToo) {
  // The draft's second text is refused at once, or is accepted and not yet saved when its third is refused.
  for (const bool hasSecondText : {false, true}) {
    QuickDisk disk;
    const Samples samples("toolbar.gadgets");
    Client client(disk, samples.settings());
    const InodeNumber file = client.open("name");
    client.writeAt(file, 0, "first");
    client.fsync(file);
    EXPECT_EQ(samples.onDisk().at("name"), "first\n");
    if (hasSecondText) client.writeAt(file, 0, "other");
    client.close(file);
    client.truncate(file, 15);
    EXPECT_THROW(client.close(file), Error);
    client.release(file, true);
    client.sync();
    EXPECT_EQ(client.read("name"), "toolbar.gadgets\n");
    EXPECT_EQ(samples.onDisk().at("name"), "toolbar.gadgets\n");
  }
}

TEST(Saving, ASlowSaveIsNoPauseInACopy) {
  for (const bool isAskedFor : {false, true}) {
    SCOPED_TRACE(isAskedFor);
    ObservedDisk disk;
    const Samples samples("lighthouse/lighthouse.dd");
    Client client(disk, samples.settings());
    disk.during = [&] { client.clock.passed += 1s; };
    const std::string ranges = client.read("regions/SHIP/ranges");
    client.caller = 1;
    client.makeFolder("regions/copy");
    const InodeNumber file = client.open("regions/copy/ranges", Access::overwrite, true);
    client.writeAt(file, 0, ranges);
    client.close(file);
    client.release(file, true);
    isAskedFor ? void(client.sync()) : client.wait(0s);
    EXPECT_TRUE(samples.onDisk().contains("regions/copy/001.txt"));
    EXPECT_EQ(client.find("regions/copy/001.txt"), 0U);
    client.wait(1s);
    EXPECT_NE(client.find("regions/copy/001.txt"), 0U);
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

}  // namespace
}  // namespace relicfs::test
