#include "relicfs/store/state_folder.h"

#include <fcntl.h>
#include <gmock/gmock.h>

#include "relicfs/store/file_blob.h"
#include "support/files.h"

namespace relicfs {
namespace {

using namespace std::chrono_literals;

class State : public testing::Test {
 protected:
  // What an earlier mount has left. The file has no blocks.
  void leave(const std::string& name, std::uint64_t size, Duration age) {
    disk_.makeFolders(folder_ / name, S_IRWXU);
    disk_.truncate(disk_.open(folder_ / (name + "/file"), O_WRONLY | O_CREAT, S_IRWXU), size);
    disk_.setModified(disk_.open(folder_ / name, O_RDONLY, 0), clock_.now() - age);
  }

  bool exists(const std::string& name) { return disk_.info(folder_ / name).has_value(); }

  Disk disk_;
  Clock clock_;
  test::TemporaryFolder folder_;
  StateFolder state_{disk_, clock_, folder_.path(), "label"};
};

TEST_F(State, OriginalsGoWhenTheyAreOldAndUsersTextNever) {
  leave("originals/old", 1, 31 * 24h);
  leave("originals/recent", 1, 29 * 24h);
  leave("kept/old", 1, 999 * 24h);
  state_.placeForOriginal("source", 1);
  EXPECT_EQ((std::vector{exists("originals/old"), exists("originals/recent"), exists("kept/old")}),
            (std::vector{false, true, true}));
}

TEST_F(State, TheOldestOriginalsGoWhenTheyAreTooMany) {
  for (const int hours : {1, 2, 3})
    leave("originals/" + std::to_string(hours), StateFolder::mostOriginalBytes * 2 / 5, hours * 1h);
  state_.placeForOriginal("source", 1);
  EXPECT_EQ((std::vector{exists("originals/1"), exists("originals/2"), exists("originals/3")}),
            (std::vector{true, true, false}));
}

TEST_F(State, APlaceIsFreePrivateAndInsideWhateverTheName) {
  const std::string first = state_.placeFor("refused", "../../x\n");
  test::writeFile(first, "");
  EXPECT_EQ(state_.placeFor("refused", "../../x\n"), state_.keptFolder() + "/refused/_..+..+x_-2");
  EXPECT_EQ(disk_.info(state_.keptFolder())->mode & ACCESSPERMS, 0700U);
}

TEST_F(State, AFileThatIsCutShortUnderABlobGivesAnError) {
  test::writeFile(folder_ / "large", std::string(100'000, 'x'));
  const BlobPtr blob = openBlob(disk_, folder_ / "large");
  test::writeFile(folder_ / "large", "");
  EXPECT_THROW(blob->read(50'000, 10), std::system_error);
}

}  // namespace
}  // namespace relicfs
