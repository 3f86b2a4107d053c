#include "relicfs/workspace/saver.h"

#include "relicfs/workspace/failure.h"

namespace relicfs {

using namespace std::chrono_literals;

void Saver::noteEdit(const std::shared_ptr<Session>& session, bool isRemoval) {
  constexpr Duration removalDelay = 900ms;
  const Duration now = around_.clock.elapsed();
  const Duration delay = std::max(pace_.delay(now), isRemoval ? removalDelay : 0s);
  session->due = std::min(session->due.value_or(Duration::max()), now + delay);
  ++session->edits;
  ++session->unsaved;
  waiting_.insert(session);
  urgent_ = urgent_ || delay == 0s;
  ++version_;
}

void Saver::cancelRemoval(Session& session) {
  if (session.unsaved != 0) --session.unsaved;
  if (!session.needsSave()) session.due.reset();
  ++version_;
}

std::optional<Duration> Saver::nextDue() const {
  std::optional<Duration> next;
  for (const auto& session : waiting_) {
    if (session->due && (!next || session->due < next)) next = session->due;
  }
  return next;
}

void Saver::save(WorkspaceLock& lock, bool all) {
  const Duration now = around_.clock.elapsed();
  for (const auto& session : std::vector(waiting_.begin(), waiting_.end())) {
    if (session->needsSave() && (all || (session->due && session->due <= now))) saveOne(lock, session);
    if (!session->needsSave()) waiting_.erase(session);
  }
}

void Saver::saveOne(WorkspaceLock& lock, const std::shared_ptr<Session>& session) {
  pace_.begin(around_.clock.elapsed());
  SaveOutcome outcome;
  try {
    Changes changes;
    session->beginSave(changes);
    refresher_.apply(*session, changes, {.reveals = false});
  } catch (...) {
    const Error error = currentError();
    outcome = {error.code(), error.what()};
  }
  if (outcome.code == 0) {
    lock.unlock();
    outcome = session->writeOut();
    lock.lock();
  }
  session->endSave(outcome);
  pace_.end(around_.clock.elapsed());
  ++version_;
  if (outcome.code != 0) {
    code_ = outcome.code;
    session->due = around_.clock.elapsed() + std::max<Duration>(1s, pace_.delay(around_.clock.elapsed()));
    return;
  }
  keeper_.noteSaved(*session);
  if (!session->conflictCopy().empty()) conflicts_[session->conflictCopy()] = session->path();
}

std::vector<std::shared_ptr<Session>> Saver::failing() const {
  std::vector<std::shared_ptr<Session>> sessions;
  for (const auto& session : waiting_) {
    if (!session->failure().empty()) sessions.push_back(session);
  }
  return sessions;
}

std::vector<std::string> Saver::takeProblems() {
  std::vector<std::string> problems;
  for (const auto& session : failing()) {
    problems.push_back(fmt::format("cannot save {}: {}", session->path(), session->failure()));
  }
  for (const auto& [copy, source] : std::exchange(conflicts_, {}))
    problems.push_back(describeConflict(source, copy));
  return problems;
}

}  // namespace relicfs
