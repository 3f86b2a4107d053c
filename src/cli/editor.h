// Runs the user's editor, and asks whether to run it again, without letting a signal end us meanwhile.
#pragma once

#include <csignal>
#include <string>

namespace relicfs::cli {

// While this lives, the signals that would end the process wait. One that has come takes effect when it goes,
// so there is time to keep the user's text and to say where.
class Editor {
 public:
  Editor();
  ~Editor();
  Editor(const Editor&) = delete;
  Editor& operator=(const Editor&) = delete;

  // Waits until the editor ends or a signal comes. Returns why the editor failed; empty if it did not.
  std::string run(std::string path) const;
  // Asks on the terminal. False if a signal comes first.
  bool wantsAnotherTry() const;
  // The signal that is waiting to end the process, or 0.
  int waitingSignal() const;

 private:
  sigset_t held_{};
  sigset_t before_{};
};

}  // namespace relicfs::cli
