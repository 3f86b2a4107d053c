#include "terminal.h"

#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <nlohmann/json.hpp>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::cli {
namespace {

[[noreturn]] void failToWrite() { throw Error(errno, "cannot write the output: {}", std::strerror(errno)); }

}  // namespace

void complain(std::string_view message) {
  std::fflush(stdout);
  std::fprintf(stderr, "relicfs: %s\n", printable(message).c_str());
}

void put(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size()) failToWrite();
}

void flushOutput() {
  if (std::fflush(stdout) != 0) failToWrite();
}

std::string jsonString(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

std::string counted(std::uint64_t count, std::string_view plural) {
  if (count != 1 || !plural.ends_with('s')) return fmt::format("{} {}", count, plural);
  const bool ies = plural.ends_with("ies");
  return fmt::format("1 {}{}", plural.substr(0, plural.size() - (ies ? 3 : 1)), ies ? "y" : "");
}

Progress::Progress(std::string label, std::size_t total) : label_(std::move(label)), total_(total) {
  if (::isatty(STDERR_FILENO) != 0) thread_ = std::thread([this] { run(); });
}

Progress::~Progress() {
  {
    const auto lock = pause();
    finished_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

std::unique_lock<std::mutex> Progress::pause() {
  std::unique_lock lock(mutex_);
  if (std::exchange(shown_, false)) std::fputs("\r\033[K", stderr);
  return lock;
}

void Progress::run() {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  for (auto wait = 500ms; !wake_.wait_for(lock, wait, [this] { return finished_; }); wait = 200ms) {
    const std::size_t done = done_;
    const std::string count = total_ != 0 ? fmt::format("{} of {}, ", done, total_)
                              : done != 0 ? fmt::format("{}, ", done)
                                          : "";
    const std::string line =
        fmt::format("\r{}: {}{} s\033[K", label_, count, (std::chrono::steady_clock::now() - start) / 1s);
    std::fputs(line.c_str(), stderr);
    shown_ = true;
  }
}

}  // namespace relicfs::cli
