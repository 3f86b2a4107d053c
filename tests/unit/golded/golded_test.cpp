#include "relicfs/formats/golded.h"

#include <gmock/gmock.h>

#include "relicfs/tree/model/error.h"
#include "support/chance.h"
#include "support/files.h"
#include "support/opened.h"

namespace relicfs::golded {
namespace {

using namespace std::string_literals;

std::string anyText() { return test::someOf({"a", "/", ".", "\n", "\r", "\xFC", "\xEF\xBB\xBF", " "}, 4); }

// The bytes of any object, written without the writer under test.
std::string anyObject(int depth) {
  const std::size_t kind = 1 + test::below(4);
  const bool named = test::below(2) == 0;
  const std::size_t tag = test::below(2048) | kind << 11 | (named ? 0x4000 : 0);
  std::string bytes{static_cast<char>(tag >> 8), static_cast<char>(tag)};
  if (named) bytes += anyText() + '\0';
  if (kind == 1) return bytes + test::oneOf(std::vector{"\0\0\0\0"s, "\xFF\xFF\xFF\xFF"s, "\x80\0\1\2"s});
  if (kind == 2) return bytes + anyText() + '\0';
  const std::size_t count = depth == 0 ? 0 : test::below(5);
  bytes += "\0\0\0"s + static_cast<char>(count);
  for (std::size_t i = 0; i < count; ++i)
    bytes += kind == 3 ? anyObject(depth - 1) : std::string(1, static_cast<char>(test::below(256)));
  return bytes;
}

TEST(Golded, AnyTreeSurvivesReadingWritingAndPacking) {
  EXPECT_TRUE(rc::check([] {
    const std::string bytes = "OOP\0"s + anyObject(4);
    const test::Opened file(format(), bytes);
    RC_ASSERT(file.saved() == bytes);
    RC_ASSERT(file.packed() == bytes);
  }));
}

TEST(Golded, TheSpareBitAndTrailingBytesOutlastAnEdit) {
  const test::Opened file(format(), "OOP\0\x18\0\0\0\0\1\x88\1\0\0\0\1tail"s);
  EXPECT_EQ(file.document->report().oddities.size(), 2U);
  Changes changes;
  file.at("001-1.int")->asValue()->write("2", changes);
  EXPECT_EQ(file.saved(), "OOP\0\x18\0\0\0\0\1\x88\1\0\0\0\2tail"s);
}

TEST(Golded, EveryCutIsDamage) {
  const std::string whole = test::readFile(test::samplePath("toolbar.gadgets"));
  for (std::size_t length = 0; length < whole.size(); ++length) {
    EXPECT_THROW(test::Opened(format(), whole.substr(0, length)), Damaged) << length;
  }
}

TEST(Golded, AnUnknownKindIsNamedWithItsOffset) {
  EXPECT_THAT([] { test::Opened(format(), "OOP\0\x28\0"s); },
              testing::ThrowsMessage<Damaged>(testing::HasSubstr("byte 4 is of the unknown kind 5")));
}

}  // namespace
}  // namespace relicfs::golded
