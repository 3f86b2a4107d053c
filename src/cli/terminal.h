// Writes the commands' output, messages and progress, safely for a terminal.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace relicfs::cli {

// One line on standard error, after the program's name, safe for a terminal.
void complain(std::string_view message);
// Bytes to standard output as they are. Throws if they cannot be written.
void put(std::string_view bytes);
void flushOutput();
// A JSON string in ASCII. What is not UTF-8 becomes U+FFFD.
std::string jsonString(std::string_view text);
// "1 file", "2 files".
std::string counted(std::uint64_t count, std::string_view plural);

// A line on standard error that shows long work going on, if that is a terminal. It goes when the work ends.
class Progress {
 public:
  // `total` is 0 if it is not known.
  explicit Progress(std::string label, std::size_t total = 0);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void step() { done_.fetch_add(1, std::memory_order_relaxed); }
  // Clears the line, and keeps it clear while the result lives, so that something else can be printed.
  std::unique_lock<std::mutex> pause();

 private:
  void run();

  std::string label_;
  std::size_t total_;
  std::atomic<std::size_t> done_ = 0;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool shown_ = false;
  bool finished_ = false;
  std::thread thread_;
};

}  // namespace relicfs::cli
