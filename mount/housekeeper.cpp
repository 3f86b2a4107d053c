#include "housekeeper.h"

#include "relicfs/workspace/failure.h"

namespace relicfs {

using namespace std::chrono_literals;

void Housekeeper::add(Job job) {
  jobs_.push_back(std::move(job));
  wake_.notify_one();
}

void Housekeeper::reconsider() {
  if (const auto due = workspace_.nextSave(); due && *due < asleepUntil_) wake_.notify_one();
}

void Housekeeper::stop() {
  {
    const std::scoped_lock guard(workspace_.mutex);
    stopping_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Housekeeper::run() {
  const Clock& clock = workspace_.clock();
  for (WorkspaceLock lock(workspace_.mutex); !stopping_ || !jobs_.empty();) {
    const Duration due = workspace_.nextSave().value_or(Duration::max());
    if (!jobs_.empty()) {
      const Job job = std::move(jobs_.front());
      jobs_.pop_front();
      runJob(lock, job);
    } else if (due <= clock.elapsed()) {
      runJob(lock, {[this](WorkspaceLock& held) { workspace_.saveDue(held); }, {}});
    } else if (nextTick_ <= clock.elapsed()) {
      runJob(lock, {[this](WorkspaceLock& held) { tick(held); }, {}});
    } else {
      asleepUntil_ = std::min(due, nextTick_);
      wake_.wait_for(lock, asleepUntil_ - clock.elapsed());
      asleepUntil_ = {};
    }
  }
}

void Housekeeper::runJob(WorkspaceLock& lock, const Job& job) {
  Notices notices;
  try {
    job.work(lock);
    notices = workspace_.endRequest().notices;
  } catch (...) {
    workspace_.log(LogKind::failure, fmt::format("cannot tend the mount: {}", currentError().what()));
  }
  if (job.then || !notices.inodes.empty() || !notices.entries.empty())
    notifier_.send(std::move(notices), job.then);
}

void Housekeeper::tick(WorkspaceLock& lock) {
  const Clock& clock = workspace_.clock();
  const Duration start = clock.elapsed();
  nextTick_ = start + 250ms;
  workspace_.tick();
  if (start >= nextLook_) {
    workspace_.watchSources(lock);
    // Watching a large folder gets a hundredth of the time, but comes round every five seconds.
    nextLook_ = std::min<Duration>(start + 100 * (clock.elapsed() - start), clock.elapsed() + 5s);
  }
}

}  // namespace relicfs
