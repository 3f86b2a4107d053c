// Which documents of a mounted folder stay in memory.
#include <gmock/gmock.h>

#include "fixture.h"
#include "relicfs/tree/model/view.h"

namespace relicfs::test {
namespace {

using namespace std::chrono_literals;

TEST(FolderOfFiles, DropsTheTextsThatASearchHasRead) {
  QuickDisk disk;
  const Samples samples("harbour.tioga");
  for (int i = 0; i < 200; ++i)
    writeFile(fmt::format("{}/{}.tioga", samples.files(), i), readFile(samples.source()));
  Client client(disk, {.source = samples.files(), .readOnly = true, .view = &textView});
  const std::vector<std::string> names = client.list("");
  EXPECT_EQ(client.workspace.census(1).loadedDocuments, 202U);
  const std::string text = client.read("harbour.tioga");
  for (const std::string& name : names) EXPECT_EQ(client.read(name), text);
  EXPECT_EQ(client.workspace.census(1).loadedDocuments, 65U);
  client.forgetAll();
  EXPECT_EQ(client.read("0.tioga"), text);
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
  client.forgetAll();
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
