// The callbacks that wait for the disk: fsync, and what `relicfs sync` and `relicfs unmount` ask.
#include <unistd.h>

#include "protocol.h"
#include "relicfs/tree/text.h"
#include "server.h"

namespace relicfs {
namespace {

void saveEverything(Server& server, fuse_req_t request, const std::function<void()>& first) {
  Workspace& workspace = server.workspace;
  server.serveSlowly(
      request, first, [&workspace](WorkspaceLock& lock) { workspace.save(lock, true); },
      [&workspace, request] { fuse_reply_err(request, workspace.saver.failureCode()); });
}

void onSync(fuse_req_t request, fuse_ino_t number, int /*dataOnly*/, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  bool isScratch = false;
  {
    const std::scoped_lock guard(server.workspace.mutex);
    Inode* file = server.workspace.inodes.find(number);
    isScratch = file != nullptr && server.workspace.files.staysScratch(*file);
  }
  const auto apply = [&] { server.workspace.files.sync(server.workspace.inodes.at(number)); };
  if (!isScratch) return saveEverything(server, request, apply);
  // An editor syncs its swap file at any time, also between removing a value and writing it.
  server.serve(request, Wait::never, [&] {
    apply();
    return [request] { fuse_reply_err(request, 0); };
  });
}

void onSyncFolder(fuse_req_t request, fuse_ino_t /*number*/, int /*dataOnly*/, fuse_file_info* /*file*/) {
  saveEverything(Server::of(request), request, [] {});
}

void describe(const Keeper::Account& account, const Workspace& workspace, protocol::Answer& answer) {
  answer = {.process = ::getpid(), .troubled = account.troubled, .wouldLose = account.wouldLose};
  workspace.around.state.originalsFolder().copy(answer.originals, sizeof answer.originals - 1);
  const std::string more =
      fmt::format("more is in the log in {}\n", printable(workspace.around.state.keptFolder()));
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

void onControl(fuse_req_t request, fuse_ino_t /*number*/, unsigned command, void* /*argument*/,
               fuse_file_info* /*file*/, unsigned /*flags*/, const void* /*input*/, std::size_t /*inputSize*/,
               std::size_t /*outputSize*/) {
  if (command == protocol::whereAreYou) {
    const protocol::Namespace own = protocol::ownNamespace();
    return static_cast<void>(fuse_reply_ioctl(request, 0, &own, sizeof own));
  }
  if (command != protocol::sync && command != protocol::prepareEnd)
    return static_cast<void>(fuse_reply_err(request, ENOTTY));
  Server& server = Server::of(request);
  Workspace& workspace = server.workspace;
  const bool isGuest = fuse_req_ctx(request)->uid != 0 && fuse_req_ctx(request)->uid != ::geteuid();
  const auto answer = std::make_shared<protocol::Answer>();
  describe({.lines = {"the daemon could not finish; see its log"}, .troubled = true, .wouldLose = true},
           workspace, *answer);
  server.serveSlowly(
      request,
      [&] {
        if (command == protocol::prepareEnd && isGuest) throw Error(EPERM, "it is another user's");
      },
      [&workspace, command, answer, isGuest](WorkspaceLock& lock) {
        if (command == protocol::prepareEnd) return describe(workspace.prepareEnd(lock), workspace, *answer);
        workspace.save(lock, true);
        workspace.watcher.lookAround(lock, Look::fresh);
        // The names of documents that a guest may not see are none of their business.
        std::vector<std::string> problems =
            isGuest ? std::vector<std::string>() : workspace.saver.takeProblems();
        if (isGuest && workspace.saver.failureCode() != 0) problems = {"a save is failing"};
        describe({.lines = problems, .troubled = !problems.empty()}, workspace, *answer);
      },
      [request, answer] { fuse_reply_ioctl(request, 0, answer.get(), sizeof *answer); });
}

}  // namespace

void addControlOperations(fuse_lowlevel_ops& operations) {
  operations.fsync = onSync;
  operations.fsyncdir = onSyncFolder;
  operations.ioctl = onControl;
}

}  // namespace relicfs
