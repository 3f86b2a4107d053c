#include "relicfs/store/crc.h"

#include <gtest/gtest.h>

#include <boost/crc.hpp>
#include <string>

namespace relicfs {
namespace {

TEST(Crc, IsThatOfGzipAtEveryLength) {
  EXPECT_EQ(crc32Of("123456789"), 0xCBF43926U);
  boost::crc_32_type bytewise;
  for (std::string bytes; bytes.size() < 300; bytewise.process_byte(bytes.back())) {
    EXPECT_EQ(crc32Of(bytes), bytewise.checksum());
    bytes += static_cast<char>(bytes.size() * 37);
  }
}

}  // namespace
}  // namespace relicfs
