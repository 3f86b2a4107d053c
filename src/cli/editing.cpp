// Carries out `relicfs edit`: one text of a source in the user's editor, saved as a mount would save it.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <cstring>

#include "commands.h"
#include "offline_tree.h"
#include "options.h"
#include "relicfs/tree/text/text.h"
#include "relicfs/workspace/failure.h"
#include "terminal.h"
#include "typed_files.h"

namespace relicfs::cli {
namespace {

// A shell command, which may have arguments of its own.
std::string chosenEditor() {
  for (const char* variable : {"VISUAL", "EDITOR"}) {
    if (const char* command = std::getenv(variable); command != nullptr && *command != '\0') return command;
  }
  return ::access("/usr/bin/editor", X_OK) == 0 ? "/usr/bin/editor" : "vi";
}

// Why the editor failed; empty if it did not. The keys that interrupt are the editor's while it runs.
std::string runEditor(std::string path) {
  const std::string editor = chosenEditor();
  std::string shell = "/bin/sh";
  std::string flag = "-c";
  std::string script = "trap : INT QUIT; " + editor + " \"$1\"";
  char* words[] = {shell.data(), flag.data(), script.data(), shell.data(), path.data(), nullptr};
  sigset_t keys;
  sigset_t before;
  sigemptyset(&keys);
  sigaddset(&keys, SIGINT);
  sigaddset(&keys, SIGQUIT);
  ::sigprocmask(SIG_BLOCK, &keys, &before);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &before);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child = 0;
  const int failure = ::posix_spawn(&child, words[0], nullptr, &attributes, words, environ);
  ::posix_spawnattr_destroy(&attributes);
  int status = 0;
  while (failure == 0 && ::waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  for (const timespec none{}; ::sigtimedwait(&keys, nullptr, &none) > 0;) continue;
  ::sigprocmask(SIG_SETMASK, &before, nullptr);
  if (failure != 0) return fmt::format("cannot run {}: {}", shell, std::strerror(failure));
  if (WIFSIGNALED(status)) return fmt::format("{} was ended by signal {}", editor, WTERMSIG(status));
  return status == 0 ? "" : fmt::format("{} failed with status {}", editor, WEXITSTATUS(status));
}

bool wantsAnotherTry(const Error& refusal) {
  if (::isatty(STDIN_FILENO) == 0 || ::isatty(STDERR_FILENO) == 0) return false;
  complain(fmt::format("refused: {}", refusal.what()));
  for (char line[80];;) {
    std::fputs("Edit again? [Y/n] ", stderr);
    if (std::fgets(line, sizeof line, stdin) == nullptr) return false;
    const std::string answer = lowerCase(trim(line));
    if (std::string_view("yes").starts_with(answer)) return true;
    if (std::string_view("no").starts_with(answer)) return false;
  }
}

// The account at the end of the command has the outcomes and the advice.
void echoNews(LogKind kind, const std::string& line) {
  if (kind == LogKind::remark || kind == LogKind::failure) complain(line);
}

// Makes `text` the file's. Returns the refusal, if any.
std::optional<Error> offerText(Workspace& workspace, InodeNumber file, const std::string& text) {
  try {
    workspace.truncate(file, 0);
    // The whole text is there, so there is no point in screening its start.
    workspace.write(file, 0, text, Placing::fromMapping);
    workspace.sync(file, 0);
    return std::nullopt;
  } catch (...) {
    return currentError();
  }
}

// Runs the editor until its text is accepted or given up. Throws if the editor fails.
void editInPlace(Workspace& workspace, InodeNumber file, const std::string& name, const std::string& old) {
  PrivateFolder folder;
  const std::string path = folder.add(name, old);
  for (bool isFirstTry = true;; isFirstTry = false) {
    const std::string failure = runEditor(path);
    const std::string text = ::access(path.c_str(), F_OK) == 0 ? readTyped(path) : old;
    if (!failure.empty() && text != old) folder.keep();
    if (!failure.empty())
      throw Error(ECANCELED, "{}, so nothing is saved{}", failure,
                  text != old ? "; your text is in " + path : "");
    if (text == old && isFirstTry) return complain("no change");
    const std::optional<Error> refusal = offerText(workspace, file, text);
    if (!refusal || !wantsAnotherTry(*refusal)) return;
  }
}

}  // namespace

int runEdit(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, Purpose::editing).settings;
  settings.source = existingPath(arguments.source);
  checkOutput(settings);
  const View& view = takeViewOfWhole(settings, arguments.place);
  if (settings.readOnly) throw UsageError("what is read-only cannot be edited");
  OfflineTree tree(settings, echoNews);
  Workspace& workspace = tree.workspace();
  const OfflineTree::Entry file = tree.requireFile(arguments.place, view);
  // Opened before the editor runs, so that another program's change meanwhile is a conflict and not a reload.
  workspace.open(file.number, Access::write, 0);
  workspace.lock(file.number);
  // The editor goes by the name to choose its mode.
  editInPlace(workspace, file.number, baseName(arguments.place.empty() ? settings.source : file.path),
              tree.readAll(file.number));
  workspace.release(file.number, true);
  WorkspaceLock lock(workspace.mutex);
  workspace.announceEnd();
  const Account account = workspace.end(lock, true);
  for (const std::string& line : account.lines) complain(line);
  return account.troubled ? exitFailure : exitFine;
}

}  // namespace relicfs::cli
