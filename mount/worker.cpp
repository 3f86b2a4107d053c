#include "worker.h"

namespace relicfs {

void Worker::add(std::function<void()> job) {
  {
    const std::scoped_lock guard(mutex_);
    jobs_.push_back(std::move(job));
    ++unfinished_;
  }
  wake_.notify_one();
}

void Worker::stop() {
  {
    const std::scoped_lock guard(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Worker::run() {
  for (std::unique_lock lock(mutex_);; lock.lock()) {
    wake_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
    if (jobs_.empty()) return;
    const std::function<void()> job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    job();
    --unfinished_;
  }
}

}  // namespace relicfs
