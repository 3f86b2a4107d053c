// Makes the inputs of tests from texts that are nearly right.
#pragma once

#include <string>
#include <string_view>

namespace relicfs::test {

// `text` with the first `old` in it replaced. Throws if there is none.
inline std::string replaced(std::string text, std::string_view old, std::string_view now) {
  return text.replace(text.find(old), old.size(), now);
}

inline std::string allReplaced(std::string text, std::string_view old, std::string_view now) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += now.size())
    text.replace(at, old.size(), now);
  return text;
}

}  // namespace relicfs::test
