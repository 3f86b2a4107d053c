#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "opened.h"
#include "streams.h"
#include "support/files.h"

namespace relicfs::aqua {

using testing::HasSubstr;
using Tree = std::map<std::string, std::string>;

inline std::string sample() { return test::readFile(test::samplePath("observatory.sd")); }

// The message of the Error that `action` throws.
inline std::string faultOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no fault";
}

}  // namespace relicfs::aqua
