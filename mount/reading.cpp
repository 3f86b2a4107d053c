// The callbacks that change nothing.
#include <sys/statvfs.h>
#include <unistd.h>

#include <span>

#include "relicfs/tree/model/limits.h"
#include "server.h"

namespace relicfs {
namespace {

void onInit(void* data, fuse_conn_info* connection) {
  const bool readOnly = (*static_cast<Server**>(data))->workspace.isReadOnly();
  connection->want &= ~(FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_AUTO_INVAL_DATA | FUSE_CAP_WRITEBACK_CACHE |
                        FUSE_CAP_SPLICE_READ);
  connection->want |= connection->capable & (FUSE_CAP_IOCTL_DIR | (readOnly ? FUSE_CAP_CACHE_SYMLINKS : 0));
  connection->max_read = (*static_cast<Server**>(data))->options.largestRead;
}

void onLookup(fuse_req_t request, fuse_ino_t folder, const char* name) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    return [&server, request, found = server.workspace.lookup(folder, name, callerOf(request))] {
      if (found.number != 0 && found.lasts) return server.answerEntry(request, found.number, nullptr);
      if (found.number == 0 && !found.lasts) return static_cast<void>(fuse_reply_err(request, ENOENT));
      fuse_entry_param entry{.ino = found.number, .entry_timeout = found.lasts ? Server::timeout : 0};
      entry.attr.st_mode = S_IFLNK;
      entry.attr.st_nlink = 1;
      fuse_reply_entry(request, &entry);
    };
  });
}

void onForgetMany(fuse_req_t request, std::size_t count, fuse_forget_data* forgets) {
  Workspace& workspace = Server::of(request).workspace;
  const std::scoped_lock guard(workspace.mutex);
  for (const fuse_forget_data& forget : std::span(forgets, count))
    workspace.forget(forget.ino, forget.nlookup);
  fuse_reply_none(request);
}

void onForget(fuse_req_t request, fuse_ino_t number, std::uint64_t lookups) {
  fuse_forget_data forget{number, lookups};
  onForgetMany(request, 1, &forget);
}

void onGetAttributes(fuse_req_t request, fuse_ino_t number, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    return [request, status = server.statOf(server.workspace.attributes(number))] {
      fuse_reply_attr(request, &status, Server::timeout);
    };
  });
}

void onAccess(fuse_req_t request, fuse_ino_t number, int wanted) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    const mode_t mode = server.statOf(server.workspace.attributes(number)).st_mode;
    const bool denied =
        ((wanted & W_OK) != 0 && (mode & S_IWUSR) == 0) || ((wanted & X_OK) != 0 && (mode & S_IXUSR) == 0);
    return [request, denied] { fuse_reply_err(request, denied ? EACCES : 0); };
  });
}

void onReadLink(fuse_req_t request, fuse_ino_t number) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    return [request, target = server.workspace.readLink(number)] {
      fuse_reply_readlink(request, target.c_str());
    };
  });
}

// Tells the kernel to stop asking, and to cache.
void onOpenNothing(fuse_req_t request, fuse_ino_t /*number*/, fuse_file_info* /*file*/) {
  fuse_reply_err(request, ENOSYS);
}

void onRead(fuse_req_t request, fuse_ino_t number, std::size_t size, off_t offset, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    auto answer = [request, bytes = server.workspace.read(number, offset, size, file->fh)] {
      fuse_reply_buf(request, bytes.data(), bytes.size());
    };
    return [&server, number, offset, answer = std::move(answer)]() mutable {
      if (!server.workspace.isReadOnly() || offset != 0) return answer();
      server.notifier.giveAhead(number, std::move(answer));
    };
  });
}

void onStatistics(fuse_req_t request, fuse_ino_t /*number*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    constexpr std::uint64_t block = 4096;
    const Workspace::Census census = server.workspace.census(block);
    struct statvfs status{};
    status.f_bsize = status.f_frsize = block;
    status.f_namemax = limits::nameLength;
    status.f_bfree = status.f_bavail = census.freeBlocks;
    status.f_blocks = census.freeBlocks + census.usedBlocks;
    status.f_ffree = status.f_favail = server.workspace.isReadOnly() ? 0 : limits::scratchCount;
    status.f_files = census.inodes + status.f_ffree;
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
