#include "expectations.h"
#include "formats/aqua/bytes/envelope.h"

namespace relicfs::aqua {
namespace {

using namespace spell;

Layout packedLayout(const Opened& opened) {
  const std::string packed = opened.packed();
  EXPECT_EQ(Opened(packed).files(), opened.files());
  return layoutOf(packed);
}

TEST(Pack, AnEmptyTreeIsAnEmptyDictionary) {
  const std::string empty = stream(dictionary(33, {}, {}));
  EXPECT_EQ(Opened(empty).packed(), empty);
}

TEST(Pack, ChoosesCelWhereItCan) {
  EXPECT_EQ(packedLayout(Opened(sample())), Layout::cel);
  EXPECT_EQ(packedLayout(Opened(holding(atom(50, std::string(127, '\xE9'))))), Layout::cel);
  EXPECT_EQ(packedLayout(Opened(holdingAll({blob(50, "x"), array(51, {ref(50)})}))), Layout::cel);
  EXPECT_EQ(packedLayout(Opened(holdingAll({atom(50, "\r"), atom(51, "a\r\n")}))), Layout::cel);
  EXPECT_EQ(packedLayout(Opened(holding(integer(INT32_MIN)))), Layout::published);
  EXPECT_EQ(packedLayout(Opened(holding("T19991399000000000"))), Layout::published);
  EXPECT_EQ(packedLayout(Opened(tangle())), Layout::published);
  EXPECT_EQ(packedLayout(Opened(holdingAll({blob(50, "x"), array(51, {ref(50)}), holding("N")}))),
            Layout::cel);
}

TEST(Pack, TakesPairsForAVeryWideDictionary) {
  std::string pairs = '{' + u32(33) + u32(300);
  for (std::uint32_t i = 0; i < 300; ++i) pairs += atom(100 + i, std::to_string(i)) + "N";
  EXPECT_EQ(packedLayout(Opened(stream(pairs + '}'))), Layout::pairs);
}

TEST(Pack, OrdersKeysSoThatHomesStay) {
  const Opened opened(
      stream(dictionary(33, {array(50, {array(51, {})}), array(52, {ref(51), array(53, {})}), ref(53)},
                        {{"z", 0}, {"m", 1}, {"a", 2}})));
  EXPECT_EQ(packedLayout(opened), Layout::cel);
  EXPECT_THAT(Opened(opened.packed()).document->report().oddities,
              testing::Not(testing::Contains(HasSubstr("forward"))));
}

TEST(Pack, NamesThePathOfWhatDoesNotFit) {
  const Opened opened(
      holdingAll({"L" + u32(0) + u32(1), dictionary(50, {"N"}, {{std::string(100, '/'), 0}})}));
  EXPECT_THAT(failureOf([&] { opened.packed(); }),
              testing::AllOf(testing::StartsWith("b/%2F"), HasSubstr("long key")));
}

}  // namespace
}  // namespace relicfs::aqua
