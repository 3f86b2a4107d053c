// The thread that saves and that watches the sources, so that no request waits for the disk unless it must.
#pragma once

#include <condition_variable>
#include <thread>

#include "notifier.h"

namespace relicfs {

class Housekeeper {
 public:
  Housekeeper(Workspace& workspace, Notifier& notifier)
      : workspace_(workspace), notifier_(notifier), thread_([this] { run(); }) {}
  ~Housekeeper() { stop(); }
  Housekeeper(const Housekeeper&) = delete;
  Housekeeper& operator=(const Housekeeper&) = delete;

  // `work` runs with the workspace locked, and `then` without, once the kernel has heard of what it changed.
  struct Job {
    std::function<void(WorkspaceLock&)> work;
    std::function<void()> then;
  };

  // Call these two with the workspace locked.
  void add(Job job);
  // Wakes the thread if a save has become due sooner than it thinks.
  void reconsider();

  // Waits for the jobs that it has.
  void stop();

 private:
  void run();
  void runJob(WorkspaceLock& lock, const Job& job);
  void tick(WorkspaceLock& lock);

  Workspace& workspace_;
  Notifier& notifier_;
  std::condition_variable wake_;
  std::deque<Job> jobs_;
  Duration nextTick_{};
  Duration nextLook_{};
  Duration asleepUntil_{};
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace relicfs
