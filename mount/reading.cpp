// The callbacks that change nothing.
#include <sys/statvfs.h>
#include <unistd.h>

#include <span>

#include "relicfs/tree/limits.h"
#include "server.h"

namespace relicfs {
namespace {

void onInit(void* data, fuse_conn_info* connection) {
  const bool readOnly = (*static_cast<Server**>(data))->workspace.sessions.readOnly();
  connection->want &= ~(FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_AUTO_INVAL_DATA | FUSE_CAP_WRITEBACK_CACHE |
                        FUSE_CAP_SPLICE_READ);
  connection->want |= connection->capable & (FUSE_CAP_IOCTL_DIR | (readOnly ? FUSE_CAP_CACHE_SYMLINKS : 0));
  connection->max_read = (*static_cast<Server**>(data))->options.largestRead;
}

void onLookup(fuse_req_t request, fuse_ino_t folder, const char* name) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    Workspace& workspace = server.workspace;
    const pid_t caller = fuse_req_ctx(request)->pid;
    Inode* inode = workspace.view.lookup(workspace.inodes.at(folder), name, caller);
    if (inode == nullptr) inode = workspace.entries.standIn(workspace.inodes.at(folder), name, caller);
    if (inode != nullptr) ++inode->lookups;
    // That a name is free is cached only if no format could bring it, so a new name needs no notice.
    const bool staysFree = inode == nullptr && ShownTree::isForScratchOnly(workspace.inodes.at(folder), name);
    return [&server, request, inode, staysFree] {
      const fuse_entry_param absent{.entry_timeout = Server::timeout};
      if (staysFree) return static_cast<void>(fuse_reply_entry(request, &absent));
      if (inode == nullptr) return static_cast<void>(fuse_reply_err(request, ENOENT));
      if (inode->standing != Standing::gone) return server.answerEntry(request, inode->number, nullptr);
      fuse_entry_param uncached{.ino = inode->number};
      uncached.attr.st_mode = S_IFLNK;
      uncached.attr.st_nlink = 1;
      fuse_reply_entry(request, &uncached);
    };
  });
}

void onForgetMany(fuse_req_t request, std::size_t count, fuse_forget_data* forgets) {
  Workspace& workspace = Server::of(request).workspace;
  const std::scoped_lock guard(workspace.mutex);
  for (const fuse_forget_data& forget : std::span(forgets, count))
    workspace.inodes.forget(forget.ino, forget.nlookup);
  workspace.inodes.sweep();
  fuse_reply_none(request);
}

void onForget(fuse_req_t request, fuse_ino_t number, std::uint64_t lookups) {
  fuse_forget_data forget{number, lookups};
  onForgetMany(request, 1, &forget);
}

void onGetAttributes(fuse_req_t request, fuse_ino_t number, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    return [request, status = server.statOf(server.workspace.inodes.at(number))] {
      fuse_reply_attr(request, &status, Server::timeout);
    };
  });
}

void onAccess(fuse_req_t request, fuse_ino_t number, int wanted) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    const mode_t mode = server.statOf(server.workspace.inodes.at(number)).st_mode;
    const bool denied =
        ((wanted & W_OK) != 0 && (mode & S_IWUSR) == 0) || ((wanted & X_OK) != 0 && (mode & S_IXUSR) == 0);
    return [request, denied] { fuse_reply_err(request, denied ? EACCES : 0); };
  });
}

void onReadLink(fuse_req_t request, fuse_ino_t number) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    return [request, target = server.workspace.view.readLink(server.workspace.inodes.at(number))] {
      fuse_reply_readlink(request, target.c_str());
    };
  });
}

// Tells the kernel to stop asking, and to cache.
void onOpenNothing(fuse_req_t request, fuse_ino_t /*number*/, fuse_file_info* /*file*/) {
  fuse_reply_err(request, ENOSYS);
}

void onRead(fuse_req_t request, fuse_ino_t number, std::size_t size, off_t offset, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    Inode& file = server.workspace.inodes.at(number);
    if (server.workspace.sessions.readOnly() && offset == 0 && file.parent != nullptr && file.offset != 0) {
      server.notifier.giveAhead(file.parent->number, file.offset);
    }
    return [request, bytes = server.workspace.view.read(file, offset, size)] {
      fuse_reply_buf(request, bytes.data(), bytes.size());
    };
  });
}

void onStatistics(fuse_req_t request, fuse_ino_t /*number*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    constexpr std::uint64_t block = 4096;
    Workspace& workspace = server.workspace;
    const Settings& settings = workspace.around.settings;
    const bool readOnly = workspace.sessions.readOnly();
    struct statvfs status{};
    status.f_bsize = status.f_frsize = block;
    status.f_namemax = limits::nameLength;
    status.f_bfree = readOnly ? 0
                              : workspace.around.disk.freeSpace(
                                    parentPath(settings.output.empty() ? settings.source : settings.output)) /
                                    block;
    status.f_blocks = status.f_bavail = status.f_bfree;
    for (const auto& session : workspace.sessions.all())
      status.f_blocks += (session->sourceSize() + block - 1) / block;
    status.f_ffree = status.f_favail = readOnly ? 0 : limits::scratchCount;
    status.f_files = workspace.inodes.size() + status.f_ffree;
    return [request, status] { fuse_reply_statfs(request, &status); };
  });
}

}  // namespace

void addReadingOperations(fuse_lowlevel_ops& operations) {
  operations.init = onInit;
  operations.lookup = onLookup;
  operations.forget = onForget;
  operations.forget_multi = onForgetMany;
  operations.getattr = onGetAttributes;
  operations.access = onAccess;
  operations.readlink = onReadLink;
  operations.open = onOpenNothing;
  operations.opendir = onOpenNothing;
  operations.read = onRead;
  operations.statfs = onStatistics;
}

}  // namespace relicfs
