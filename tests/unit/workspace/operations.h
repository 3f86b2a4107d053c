// Drives a workspace with any series of file operations, as a fuzzer or a seeded test chooses them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace relicfs::test {

enum class Names : std::uint8_t { plain, labelled };

// Throws std::logic_error, with the calls that led there, unless:
//   - a call that fails changes nothing, but for what the manual says is then taken back;
//   - waiting, saving and releasing a file never fail;
//   - an entry that is emptied or removed, and then put back, leaves its document as it was;
//   - nothing that the kernel would have cached is out of date;
//   - after each step the mount shows its document, and the source shows the same unless a save is pending.
void runOperations(std::string_view sample, std::span<const unsigned char> choices, Names names);

}  // namespace relicfs::test
