// What the workspace takes back or makes again by itself must leave every accepted edit standing.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::test {
namespace {

struct Mounted {
  explicit Mounted(const std::string& sample) : samples(sample) {}

  // After an emptying, such a write winds back the later edits, to see whether it would have fitted then.
  void expectHarmlessRefusal(const std::string& path, std::string_view text) {
    const Client::Tree before = client.tree();
    EXPECT_THROW(client.write(path, text), Error);
    Client::Tree after = client.tree();
    // A new file stays as scratch.
    if (!before.contains(path)) after.erase(path);
    EXPECT_EQ(after, before);
  }

  QuickDisk disk;
  Samples samples;
  Client client{disk, samples.settings()};
};

std::string without(std::string text, std::string_view part) {
  return text.erase(text.find(part), part.size());
}

TEST(TakingBack, ARefusedWriteLeavesEachLineItsNode) {
  for (const char* view : {".relicfs/outline.txt", ".relicfs/document.txt"}) {
    SCOPED_TRACE(view);
    Mounted mounted("harbour.tioga");
    Client& client = mounted.client;
    client.write("002-Tides/001-High-water-is-at-noon/format", "unique\n");
    const std::string whole = client.read(view);
    const std::size_t start = whole.rfind('\n', whole.find("High water")) + 1;
    const std::string line = whole.substr(start, whole.find('\n', start) + 1 - start);
    client.write(view, without(whole, line));
    client.write("003-Lights/format", "");
    client.write(view, whole);
    // Another node with the same text comes and goes.
    client.write(view, whole + line);
    client.write(view, whole);
    ASSERT_THAT(client.tree(), testing::Contains(testing::Pair(testing::_, "unique\n")));
    mounted.expectHarmlessRefusal("002-Tides/looks", "0x\n");
  }
}

TEST(TakingBack, ARefusedWriteBringsBackNoRegion) {
  Mounted mounted("lighthouse/lighthouse.dd");
  Client& client = mounted.client;
  const std::string text = client.read(".relicfs/document.txt");
  client.write("regions/ENTRY/003.txt", "");
  client.write(".relicfs/document.txt", without(without(text, "inspected "), "five "));
  mounted.expectHarmlessRefusal("regions/ENTRY/003.txt", "</ENTRY>\n");
}

TEST(TakingBack, ARefusedWriteKeepsTheGapsInTheStructure) {
  Mounted mounted("lighthouse/lighthouse.dd");
  Client& client = mounted.client;
  client.write("regions/SHIP/ranges", "");
  ASSERT_NE(client.find("structure/002-ENTRY"), 0U);
  client.write("regions/ENTRY/002.txt", "");
  mounted.expectHarmlessRefusal("regions/SHIP/ranges", "one\n");
}

TEST(TakingBack, ALinkWhoseRemovalWasSyncedStaysRemoved) {
  Mounted mounted("planets");
  Client& client = mounted.client;
  client.caller = 1;
  client.removeOne("cells/39/d.moons+");
  client.sync();
  // The caller shows itself as a restorer, and then meets a refusal.
  client.write("cells/4/text", client.read("cells/4/text"));
  EXPECT_THROW(client.makeFolder("cells/4/folder"), Error);
  client.sync();
  EXPECT_FALSE(client.tree().contains("cells/39/d.moons+"));
  EXPECT_FALSE(mounted.samples.onDisk().contains("cells/39/d.moons+"));
}

TEST(TakingBack, AnUnlistedNameIsUnlistedAgainAfterARefusedWrite) {
  Mounted mounted("planets");
  Client& client = mounted.client;
  client.removeOne("cells/9/id");
  const InodeNumber file = client.open("cells/9/id");
  ASSERT_THAT(client.list("cells/9"), testing::Contains("id"));
  EXPECT_THROW(client.writeAt(file, 0, "other\n"), Error);
  client.release(file);
  EXPECT_THAT(client.list("cells/9"), testing::Not(testing::Contains("id")));
}

}  // namespace
}  // namespace relicfs::test
