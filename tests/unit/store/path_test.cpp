#include "relicfs/store/path.h"

#include <gtest/gtest.h>

#include "relicfs/store/disk.h"
#include "support/files.h"

namespace relicfs {
namespace {

TEST(Paths, SplitAtTheirLastSlash) {
  for (const auto& [path, parent] :
       {std::pair("/a/b", "/a"), {"/a", "/"}, {"/", "/"}, {"a/b", "a"}, {"a", ""}}) {
    EXPECT_EQ(parentPath(path), parent);
    EXPECT_EQ(joinPath(parentPath(path), baseName(path)), path);
  }
}

TEST(Paths, AreWithinAFolderByWholeNames) {
  EXPECT_TRUE(isWithin("/a/b", "/a") && isWithin("/a", "/a") && isWithin("/a", "/"));
  EXPECT_FALSE(isWithin("/ab", "/a") || isWithin("/", "/a"));
}

TEST(Paths, AreFollowedThroughLinksButNotInCircles) {
  Disk disk;
  const test::TemporaryFolder top;
  disk.makeFolders(top / "a/b", S_IRWXU);
  disk.makeLink("a/./b/", top / "relative");
  disk.makeLink(top / "relative", top / "a/absolute");
  disk.makeLink("circle", top / "circle");
  EXPECT_EQ(disk.canonical(top / "a//absolute/.."), top / "a");
  EXPECT_EQ(disk.canonical(top / "circle"), std::nullopt);
  EXPECT_EQ(disk.canonical(top / "missing/.."), std::nullopt);
}

}  // namespace
}  // namespace relicfs
