#include "fixture.h"

namespace relicfs::zigzag {
namespace {

// Cell 3 gets a text at 3, a link at 4, nothing at 5, a text at 6, the same text at 7 and a link at 8.
SpaceFiles changingSpace() {
  SpaceFiles files = smallSpace();
  for (int stamp = 3; stamp <= 9; ++stamp) {
    addRun(files, "CONTENT", stamp, {{"s", "savetime", std::to_string(1'000'000'000'000 + 1001 * stamp)}});
    if (stamp == 3) addRun(files, "CONTENT", stamp, {{"s", "3", "second"}});
    if (stamp == 6 || stamp == 7) addRun(files, "CONTENT", stamp, {{"s", "3", "third\tone"}});
  }
  addRun(files, "d.2", 4, {{"c", "3", "6"}});
  addRun(files, "d.2", 8, {{"d+", "3"}, {"d-", "6"}});
  return files;
}

// The timestamps that a step leads through, with "now" for the present.
Strings stopsFrom(const Opened& space, std::string path, const std::string& step) {
  Strings stops;
  while (const NodePtr cell = space.at(path += "/" + step)) {
    stops.emplace_back("now");
    const std::string id = cell->asFolder()->find("id")->asValue()->read();
    for (const std::string& stamp : space.list("versions")) {
      const NodePtr then = space.at("versions/" + stamp + "/space/cells/" + id.substr(0, id.size() - 1));
      if (then && then->id() == cell->id()) stops.back() = stamp;
    }
  }
  return stops;
}

TEST(History, StepsSkipToTheFirstVersionOfEachChange) {
  const Opened space(changingSpace());
  const std::string first = "versions/2/space/cells/3";
  EXPECT_THAT(stopsFrom(space, "cells/3", "d.version-"), ElementsAre("8", "7", "6", "5", "4", "3", "2"));
  EXPECT_THAT(stopsFrom(space, first, "d.version+"), ElementsAre("3", "4", "5", "6", "7", "8", "now"));
  EXPECT_THAT(stopsFrom(space, "cells/3", "d.cell-version-"), ElementsAre("6", "4", "3", "2"));
  EXPECT_THAT(stopsFrom(space, first, "d.cell-version+"), ElementsAre("3", "4", "6", "now"));
  EXPECT_THAT(stopsFrom(space, "cells/3", "d.content-version-"), ElementsAre("3", "2"));
  EXPECT_THAT(stopsFrom(space, first, "d.content-version+"), ElementsAre("3", "now"));
  EXPECT_THAT(space.list("cells/7"), ElementsAre("text", "d.version-"));
}

TEST(History, AClonesTextChangesWithItsOriginals) {
  SpaceFiles files = changingSpace();
  addRun(files, "d.clone", 4, {{"c", "6", "7"}});
  addRun(files, "d.clone", 5, {{"c", "3", "6"}});
  const Opened space(files);
  EXPECT_THAT(stopsFrom(space, "cells/7", "d.content-version-"), ElementsAre("5", "4", "2"));
  EXPECT_EQ(space.read("cells/7/d.content-version-/text"), "second\n");
}

TEST(History, DatesComeFromTheSaves) {
  const Opened space(changingSpace());
  const auto savedAt = [](int stamp) {
    return Time(std::chrono::milliseconds(1'000'000'000'000 + 1001 * stamp));
  };
  EXPECT_EQ(space.read("versions/3/time"), "2001-09-09T01:46:43.003Z\n");
  EXPECT_EQ(space.at("versions/5")->modified(), savedAt(5));
  EXPECT_EQ(space.at("cells/3")->modified(), savedAt(8));
  EXPECT_EQ(space.at("cells/3/text")->modified(), savedAt(7));
  EXPECT_EQ(space.at("cells/7")->modified(), savedAt(0));
  EXPECT_EQ(space.at("versions/5/space/cells/3")->modified(), savedAt(4));
}

TEST(History, ChangesAreListedByCell) {
  const Opened space(changingSpace());
  EXPECT_EQ(space.read("versions/4/changes"), "3\td.2+\t6\n6\td.2-\t3\n");
  EXPECT_EQ(space.read("versions/5/changes"), "");
  EXPECT_EQ(space.read("versions/6/changes"), "3\ttext\tthird\\tone\n");
  EXPECT_EQ(space.read("versions/8/changes"), "3\td.2+\t\n6\td.2-\t\n");
}

TEST(History, ThePastIsReadOnlyAndOutOfAWalksWay) {
  const Opened space(changingSpace());
  for (const auto& [path, seen] : test::snapshot(space.folder("versions/4/space"))) {
    EXPECT_TRUE(seen.kind == Kind::link || space.at("versions/4/space/" + path)->traits().readOnly) << path;
  }
  EXPECT_EQ(space.read("versions/4/space/dimensions/d.2/3/outline.txt"), "second\nE\n");
  EXPECT_THAT(space.list(".relicfs"), ElementsAre("outlines"));
}

TEST(History, ARunAfterALaterOneCountsFromThatOne) {
  SpaceFiles files = changingSpace();
  addRun(files, "d.2", 3, {{"c", "2", "7"}});
  const Opened space(files);
  EXPECT_EQ(space.at("versions/7/space/cells/2/d.2+"), nullptr);
  EXPECT_EQ(space.target("versions/8/space/cells/2/d.2+"), "../7");
}

TEST(History, OneEditReportsLittleAndBuildsNoIndex) {
  SpaceFiles files = changingSpace();
  std::vector<Strings> links;
  for (int cell = 10; cell < 20'000; ++cell)
    links.push_back({"c", std::to_string(cell), std::to_string(cell + 1)});
  addRun(files, "d.3", 9, links);
  Opened space(files);
  const std::size_t memory = space.document->memory();
  space.write("cells/9000/text", "edited");
  space.remove("cells/9001/d.3+");
  space.save();
  EXPECT_LT(space.changes.nodes.size(), 25U);
  EXPECT_THAT(space.changes.subtrees, Not(Contains(space.at("cells")->id())));
  EXPECT_LT(space.document->memory(), memory + 100'000);
  space.list("cells/9000");
  EXPECT_GT(space.document->memory(), memory + 400'000);
}

}  // namespace
}  // namespace relicfs::zigzag
