// Defines the exceptions by which an edit is refused, a source is found damaged, or a call fails with an
// errno.
#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <utility>

namespace relicfs {

// A failure with the errno that a caller of the file system gets. The message is the cause alone, in lower
// case; whoever reports it adds what could not be done, and to what.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  Error(int code, fmt::format_string<Args...> cause, Args&&... args)
      : std::runtime_error(fmt::format(cause, std::forward<Args>(args)...)), code_(code) {}

  int code() const { return code_; }

 private:
  int code_;
};

// A source that cannot be read. The message gives the offset and the cause.
class Damaged : public Error {
 public:
  template <typename... Args>
  explicit Damaged(fmt::format_string<Args...> cause, Args&&... args)
      : Error(EIO, cause, std::forward<Args>(args)...) {}
};

// A sound file of a format's family that holds nothing that we show.
class Unsupported : public Damaged {
 public:
  using Damaged::Damaged;
};

// An edit that the format cannot hold. The message gives the cause and what would be accepted.
class Refused : public Error {
 public:
  template <typename... Args>
  explicit Refused(fmt::format_string<Args...> cause, Args&&... args)
      : Error(EBADMSG, cause, std::forward<Args>(args)...) {}
};

// A new entry that depends on one that has not arrived, as in a copy. It is tried again after later edits.
class NotYet : public Refused {
 public:
  using Refused::Refused;
};

// Runs `step`, and turns an Error that it throws into one of the kind `As` whose message starts with `place`.
template <typename As = Refused, typename Step>
auto refusingAt(std::string_view place, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw As("{}: {}", place, error.what());
  }
}

// The same for a line of a text, from 1.
template <typename Step>
auto refusingAtLine(std::size_t line, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw Refused("line {}: {}", line, error.what());
  }
}

}  // namespace relicfs
