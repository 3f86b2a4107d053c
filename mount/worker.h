// A thread that runs jobs in the order in which they come.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace relicfs {

class Worker {
 public:
  Worker() : thread_([this] { run(); }) {}
  ~Worker() { stop(); }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  void add(std::function<void()> job);
  bool isIdle() const { return unfinished_ == 0; }
  // Waits for the jobs that it has. Later ones are dropped.
  void stop();

 private:
  void run();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> jobs_;
  std::atomic<std::size_t> unfinished_ = 0;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace relicfs
