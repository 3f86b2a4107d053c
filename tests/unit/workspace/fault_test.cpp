// A save of each format, failed and cut off at every single system call.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/store/new_files.h"
#include "test_disk.h"

namespace relicfs::test {
namespace {

struct Subject {
  const char* name;
  const char* sample;
  // An edit that touches as many files as the format has.
  std::function<void(Client&)> edit;
  bool inPlace = false;
};

void PrintTo(const Subject& subject, std::ostream* out) { *out << subject.name; }

class Faults : public testing::TestWithParam<Subject> {
 protected:
  void SetUp() override {
    const Samples samples(GetParam().sample);
    before_ = samples.onDisk();
    QuickDisk disk;
    Client client(disk, samples.settings());
    GetParam().edit(client);
    ASSERT_EQ(client.sync(), 0);
    after_ = samples.onDisk();
    ASSERT_NE(before_, after_);
  }

  static bool hasSaveFiles(const Samples& samples) {
    const std::set<TestDisk::State> present = TestDisk(samples.files()).outcomes();
    return std::ranges::any_of(*present.begin(),
                               [](const auto& file) { return isSaveFileName(baseName(file.first)); });
  }

  // The tree of files in that state, which reading leaves alone and a writable mount puts in order.
  Client::Tree treeAfterCut(const TestDisk::State& state, std::set<TestDisk::State>* cutsInRecovery) {
    TestDisk::restore(crashed_.files(), state);
    Client::Tree tree = crashed_.onDisk();
    TestDisk disk(crashed_.files());
    EXPECT_EQ(disk.outcomes(), std::set{state});
    if (cutsInRecovery != nullptr) disk.beforeCall = [&] { cutsInRecovery->merge(disk.outcomes()); };
    EXPECT_EQ(Client(disk, crashed_.settings()).tree(), tree);
    EXPECT_FALSE(hasSaveFiles(crashed_));
    return tree;
  }

  Client::Tree before_;
  Client::Tree after_;
  Samples crashed_{GetParam().sample};
};

TEST_P(Faults, APowerCutLeavesTheOldStateOrTheNew) {
  const Samples samples(GetParam().sample);
  TestDisk disk(samples.files());
  disk.keepsNoOwner = GetParam().inPlace;
  Client client(disk, samples.settings());
  GetParam().edit(client);
  std::set<TestDisk::State> states;
  disk.beforeCall = [&] { states.merge(disk.outcomes()); };
  ASSERT_EQ(client.sync(), 0);
  for (const TestDisk::State& state : disk.outcomes())
    EXPECT_EQ(treeAfterCut(state, nullptr), after_) << "a synced edit is lost";
  std::set<Client::Tree> trees;
  std::set<TestDisk::State> twiceCut;
  for (const TestDisk::State& state : states) trees.insert(treeAfterCut(state, &twiceCut));
  for (const TestDisk::State& state : twiceCut) {
    if (!states.contains(state)) trees.insert(treeAfterCut(state, nullptr));
  }
  EXPECT_EQ(trees, (std::set{before_, after_}));
}

TEST_P(Faults, AFailedCallLosesNothingAndSavingResumes) {
  for (const bool lasting : {false, true}) {
    std::size_t failures = 0;
    for (std::size_t failing = 1, calls = SIZE_MAX; calls >= failing - 1; ++failing) {
      SCOPED_TRACE(fmt::format("call {}, lasting: {}", failing, lasting));
      const Samples samples(GetParam().sample);
      TestDisk disk(samples.files());
      disk.keepsNoOwner = GetParam().inPlace;
      Client client(disk, samples.settings());
      GetParam().edit(client);
      calls = 0;
      disk.beforeCall = [&] {
        ++calls;
        if (calls == failing || (lasting && calls > failing))
          throw std::system_error(ENOSPC, std::generic_category());
      };
      const int code = client.sync();
      disk.beforeCall = nullptr;
      failures += code != 0 ? 1 : 0;
      ASSERT_THAT(code, testing::AnyOf(0, ENOSPC));
      ASSERT_THAT(samples.onDisk(), testing::AnyOf(after_, code == 0 ? after_ : before_));
      ASSERT_EQ(client.sync(), 0) << client.log;
      ASSERT_EQ(samples.onDisk(), after_) << client.log;
      for (const TestDisk::State& state : disk.outcomes()) {
        TestDisk::restore(crashed_.files(), state);
        ASSERT_EQ(crashed_.onDisk(), after_) << "a synced edit is lost";
      }
    }
    EXPECT_GT(failures, 10U);
  }
}

void editSpace(Client& client) {
  client.write("cells/4/text", "Terra\n");
  client.makeLink("cells/2/d.new+", "../3");
  client.remove("cells/5/d.1+");
}

void editDatabase(Client& client) {
  client.write("regions/SHIP/001.txt", "<SHIP>Marigold of Leith</SHIP>\n");
  client.remove("regions/DATE/002.txt");
}

// A format of one file needs no subject of its own: it gets an edit of its sample's text.
std::vector<Subject> subjects() {
  std::vector<Subject> all{
      {"tioga_in_place", "harbour.tioga", [](Client& client) { client.remove("003-Lights"); }, true},
      {"xpat_in_place", "lighthouse/lighthouse.dd", editDatabase, true},
      {"zigzag", "planets", editSpace},
      {"xpat", "lighthouse/lighthouse.dd", editDatabase}};
  for (const FormatSample& row : formatSamples()) {
    if (std::ranges::any_of(all, [&](const Subject& each) { return row.format == each.name; })) continue;
    all.push_back({row.format.c_str(), row.sample.c_str(),
                   [&row](Client& client) { client.write(row.text, "new\n"); }});
  }
  return all;
}

INSTANTIATE_TEST_SUITE_P(EachFormat, Faults, testing::ValuesIn(subjects()),
                         [](const auto& subject) { return subject.param.name; });

}  // namespace
}  // namespace relicfs::test
