#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "opened.h"
#include "streams.h"
#include "support/files.h"

namespace relicfs::aqua {

using test::failureOf;
using test::Tree;
using testing::HasSubstr;

inline std::string sample() { return test::readFile(test::samplePath("observatory.sd")); }

}  // namespace relicfs::aqua
