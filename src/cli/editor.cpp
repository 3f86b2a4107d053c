#include "editor.h"

#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "relicfs/store/disk.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::cli {
namespace {

constexpr int endingSignals[] = {SIGHUP, SIGTERM, SIGINT, SIGQUIT};

// A shell command, which may have arguments of its own.
std::string chosenEditor() {
  for (const char* variable : {"VISUAL", "EDITOR"}) {
    if (const char* command = std::getenv(variable); command != nullptr && *command != '\0') return command;
  }
  return ::access("/usr/bin/editor", X_OK) == 0 ? "/usr/bin/editor" : "vi";
}

}  // namespace

Editor::Editor() {
  sigemptyset(&held_);
  for (const int number : endingSignals) {
    // A signal that is blocked arrives even if it is ignored, as nohup has it.
    struct sigaction action{};
    if (::sigaction(number, nullptr, &action) == 0 && action.sa_handler != SIG_IGN) sigaddset(&held_, number);
  }
  sigset_t blocked = held_;
  sigaddset(&blocked, SIGCHLD);
  ::sigprocmask(SIG_BLOCK, &blocked, &before_);
}

Editor::~Editor() { ::sigprocmask(SIG_SETMASK, &before_, nullptr); }

int Editor::waitingSignal() const {
  sigset_t waiting;
  ::sigpending(&waiting);
  for (const int number : endingSignals) {
    if (sigismember(&waiting, number) == 1 && sigismember(&held_, number) == 1) return number;
  }
  return 0;
}

std::string Editor::run(std::string path) const {
  const std::string editor = chosenEditor();
  std::string shell = "/bin/sh";
  std::string flag = "-c";
  std::string script = "trap : INT QUIT; " + editor + " \"$1\"";
  char* words[] = {shell.data(), flag.data(), script.data(), shell.data(), path.data(), nullptr};
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &before_);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child = 0;
  const int failure = ::posix_spawn(&child, words[0], nullptr, &attributes, words, environ);
  ::posix_spawnattr_destroy(&attributes);
  if (failure != 0) return fmt::format("cannot run {}: {}", shell, std::strerror(failure));
  sigset_t awaited = held_;
  sigaddset(&awaited, SIGCHLD);
  int status = 0;
  // The keys that interrupt are the editor's while it runs, so those signals are taken and dropped.
  for (bool hasEnded = false;;) {
    hasEnded = hasEnded || ::waitpid(child, &status, WNOHANG) != 0;
    const timespec none{};
    const int number = ::sigtimedwait(&awaited, nullptr, hasEnded ? &none : nullptr);
    if (number == SIGHUP || number == SIGTERM) {
      ::raise(number);
      return {};
    }
    if (hasEnded && number < 0) break;
  }
  if (WIFSIGNALED(status)) return fmt::format("{} was ended by signal {}", editor, WTERMSIG(status));
  return status == 0 ? "" : fmt::format("{} failed with status {}", editor, WEXITSTATUS(status));
}

bool Editor::wantsAnotherTry() const {
  // It is only polled, so that the signal goes on waiting.
  const Descriptor signals(::signalfd(-1, &held_, SFD_CLOEXEC));
  for (char line[80];;) {
    std::fputs("Edit again? [Y/n] ", stderr);
    pollfd awaited[] = {{STDIN_FILENO, POLLIN, 0}, {signals.number(), POLLIN, 0}};
    while (::poll(awaited, std::size(awaited), -1) < 0 && errno == EINTR) continue;
    if (waitingSignal() != 0 || std::fgets(line, sizeof line, stdin) == nullptr) {
      std::fputc('\n', stderr);
      return false;
    }
    const std::string answer = lowerCase(trim(line));
    if (std::string_view("yes").starts_with(answer)) return true;
    if (std::string_view("no").starts_with(answer)) return false;
  }
}

}  // namespace relicfs::cli
