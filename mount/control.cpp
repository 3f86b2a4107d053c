// The callbacks that wait for the disk: fsync, and what the commands ask of a daemon.
#include <unistd.h>

#include "protocol.h"
#include "relicfs/tree/text/text.h"
#include "server.h"

namespace relicfs {
namespace {

// Has the housekeeper save everything, and then answers. The workspace is locked.
void saveAndAnswer(Server& server, fuse_req_t request) {
  const auto code = std::make_shared<int>(EIO);
  server.answerLater(
      request, [&server, code](WorkspaceLock& lock) { *code = server.workspace.saveAll(lock); },
      [request, code] { fuse_reply_err(request, *code); });
}

void onSync(fuse_req_t request, fuse_ino_t number, int /*dataOnly*/, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    // An editor syncs its swap file at any time, also between removing a value and writing it.
    return [&server, request, needsSave = server.workspace.sync(number, file->fh, callerOf(request))] {
      needsSave ? saveAndAnswer(server, request) : void(fuse_reply_err(request, 0));
    };
  });
}

void onSyncFolder(fuse_req_t request, fuse_ino_t /*number*/, int /*dataOnly*/, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects,
               [&] { return [&server, request] { saveAndAnswer(server, request); }; });
}

void describe(const Account& account, protocol::Answer& answer) {
  answer = {.process = ::getpid(), .troubled = account.troubled, .wouldLose = account.wouldLose};
  account.originalsFolder.copy(answer.originals, sizeof answer.originals - 1);
  const std::string more = fmt::format("more is in the log in {}\n", printable(account.keptFolder));
  std::string text;
  // The gravest lines come last, and must not be the ones that are cut.
  for (std::size_t i = account.lines.size(); i-- > 0;) {
    const std::string shown = printable(account.lines[i]) + '\n';
    if (text.size() + shown.size() + more.size() >= sizeof answer.problems) {
      text += more;
      break;
    }
    text.insert(0, shown);
  }
  text.copy(answer.problems, sizeof answer.problems - 1);
}

void runErrand(Workspace& workspace, WorkspaceLock& lock, unsigned command, protocol::Errand& errand) {
  const std::string path = protocol::textOf(errand.path);
  const std::string stateRoot = protocol::textOf(errand.text);
  const auto fill = [](auto& field, const std::string& text) {
    field[text.copy(field, sizeof field - 1)] = '\0';
  };
  try {
    errand.code = 0;
    if (command == protocol::findSource) return fill(errand.path, workspace.sourceAt(path));
    if (!isWithin(path, workspace.settings().source) || (errand.insists == 0 && !workspace.isWriterOf(path)))
      return;
    const auto notes = workspace.restore(lock, path, errand.number, stateRoot);
    errand.isDone = 1;
    errand.hasChanged = notes ? 1 : 0;
    std::string lines;
    for (const std::string& note : notes.value_or(std::vector<std::string>()))
      lines += printable(note) + '\n';
    fill(errand.text, lines);
  } catch (...) {
    const Error error = currentError();
    errand.code = error.code();
    fill(errand.text, error.what());
  }
}

// The history is its user's own, so only the mount's owner may ask.
void onErrand(fuse_req_t request, unsigned command, const void* input, std::size_t inputSize) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    if (fuse_req_ctx(request)->uid != ::geteuid()) throw Error(EPERM, "it is another user's");
    if (inputSize != sizeof(protocol::Errand)) throw Error(EINVAL, "it is no request");
    const auto errand = std::make_shared<protocol::Errand>();
    std::memcpy(errand.get(), input, inputSize);
    return [&server, request, command, errand] {
      server.answerLater(
          request,
          [&server, command, errand](WorkspaceLock& lock) {
            runErrand(server.workspace, lock, command, *errand);
          },
          [request, errand] { fuse_reply_ioctl(request, 0, errand.get(), sizeof *errand); });
    };
  });
}

void onControl(fuse_req_t request, fuse_ino_t /*number*/, unsigned command, void* /*argument*/,
               fuse_file_info* /*file*/, unsigned /*flags*/, const void* input, std::size_t inputSize,
               std::size_t /*outputSize*/) {
  if (command == protocol::findSource || command == protocol::restore)
    return onErrand(request, command, input, inputSize);
  if (command == protocol::whereAreYou) {
    const protocol::Namespace own = protocol::ownNamespace();
    return static_cast<void>(fuse_reply_ioctl(request, 0, &own, sizeof own));
  }
  if (command != protocol::sync && command != protocol::prepareEnd)
    return static_cast<void>(fuse_reply_err(request, ENOTTY));
  Server& server = Server::of(request);
  const bool isGuest = fuse_req_ctx(request)->uid != 0 && fuse_req_ctx(request)->uid != ::geteuid();
  const auto answer = std::make_shared<protocol::Answer>();
  describe({.lines = {"the daemon could not finish; see its log"}, .troubled = true, .wouldLose = true},
           *answer);
  const auto work = [&workspace = server.workspace, command, answer, isGuest](WorkspaceLock& lock) {
    describe(command == protocol::prepareEnd ? workspace.prepareEnd(lock) : workspace.syncAll(lock, isGuest),
             *answer);
  };
  server.serve(request, Wait::effects, [&] {
    if (command == protocol::prepareEnd && isGuest) throw Error(EPERM, "it is another user's");
    return [&server, request, work, answer] {
      server.answerLater(request, work,
                         [request, answer] { fuse_reply_ioctl(request, 0, answer.get(), sizeof *answer); });
    };
  });
}

}  // namespace

void addControlOperations(fuse_lowlevel_ops& operations) {
  operations.fsync = onSync;
  operations.fsyncdir = onSyncFolder;
  operations.ioctl = onControl;
}

}  // namespace relicfs
