// The callbacks of a mount that can be written.
#include <fcntl.h>

#include <cstdio>

#include "server.h"

namespace relicfs {
namespace {

auto success(fuse_req_t request) {
  return [request] { fuse_reply_err(request, 0); };
}

// Runs an operation that has nothing to say but that it worked.
template <typename Act>
void serveEdit(fuse_req_t request, Act act) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    act(server.workspace);
    return success(request);
  });
}

Access accessOf(int flags) {
  if ((flags & O_TRUNC) != 0) return Access::overwrite;
  if ((flags & O_ACCMODE) == O_RDONLY) return Access::read;
  return (flags & O_APPEND) != 0 ? Access::append : Access::write;
}

Opening openFile(Workspace& workspace, InodeNumber number, fuse_file_info& file, pid_t caller) {
  const Opening opening = workspace.open(number, accessOf(file.flags), caller);
  file.fh = opening.handle;
  file.noflush = accessOf(file.flags) == Access::read;
  file.direct_io = opening.bypassesCache;
  file.keep_cache = opening.keepPages;
  return opening;
}

void onOpen(fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    const Opening opening = openFile(server.workspace, number, *file, callerOf(request));
    // A notice may still be on its way, and the opener must read the very text that it is taken to have
    // opened.
    if (!server.notifier.isIdle()) file->keep_cache = 0;
    if (file->keep_cache == 0) server.notifier.expireAttributes(number);
    // This spares the read, and the request for attributes that follows every read.
    if (file->keep_cache != 0) server.notifier.give(number, opening.pages);
    return [&server, request, file] {
      if (fuse_reply_open(request, file) != 0) server.workspace.release(file->fh);
    };
  });
}

void onCreate(fuse_req_t request, fuse_ino_t folder, const char* name, mode_t mode, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    const InodeNumber number =
        server.workspace.makeFile(folder, name, mode, (file->flags & O_EXCL) != 0, callerOf(request));
    // Even a creator that only reads has made a file, and its release is when that counts.
    file->flags |= O_TRUNC;
    openFile(server.workspace, number, *file, callerOf(request));
    return [&server, request, file, number] { server.answerEntry(request, number, file); };
  });
}

void onWrite(fuse_req_t request, fuse_ino_t /*number*/, const char* bytes, std::size_t size, off_t offset,
             fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    using enum Placing;
    const Placing placing = file->writepage != 0            ? fromMapping
                            : (file->flags & O_APPEND) != 0 ? atEnd
                                                            : atOffset;
    server.workspace.write(file->fh, offset, {bytes, size}, placing, callerOf(request));
    return [request, size] { fuse_reply_write(request, size); };
  });
}

void onAllocate(fuse_req_t request, fuse_ino_t /*number*/, int mode, off_t offset, off_t length,
                fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    if ((mode & ~FALLOC_FL_KEEP_SIZE) != 0) throw Error(EOPNOTSUPP, "a file has no holes");
    server.workspace.allocate(file->fh, offset + length, mode != 0);
    return success(request);
  });
}

void onFlush(fuse_req_t request, fuse_ino_t /*number*/, fuse_file_info* file) {
  serveEdit(request, [&](Workspace& workspace) { workspace.close(file->fh, callerOf(request)); });
}

void onRelease(fuse_req_t request, fuse_ino_t /*number*/, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    server.workspace.release(file->fh);
    return success(request);
  });
}

// Owners and modes are accepted and not kept, since programs fail if they are refused.
void onSetAttributes(fuse_req_t request, fuse_ino_t number, struct stat* wanted, int which,
                     fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(
      request, file == nullptr && (which & FUSE_SET_ATTR_SIZE) != 0 ? Wait::effects : Wait::never, [&] {
        Workspace& workspace = server.workspace;
        if ((which & FUSE_SET_ATTR_SIZE) != 0)
          workspace.truncate(number, file != nullptr ? file->fh : 0, wanted->st_size);
        if ((which & FUSE_SET_ATTR_MODE) != 0) workspace.setMode(number, wanted->st_mode);
        if ((which & (FUSE_SET_ATTR_MTIME | FUSE_SET_ATTR_MTIME_NOW)) != 0) {
          const Time date =
              (which & FUSE_SET_ATTR_MTIME_NOW) != 0 ? workspace.clock().now() : toTime(wanted->st_mtim);
          workspace.setDate(number, date, callerOf(request));
        }
        return [request, status = server.statOf(workspace.attributes(number))] {
          fuse_reply_attr(request, &status, Server::timeout);
        };
      });
}

void onMakeFolder(fuse_req_t request, fuse_ino_t folder, const char* name, mode_t /*mode*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    Workspace& workspace = server.workspace;
    return server.entryAnswer(request, workspace.makeFolder(folder, name, callerOf(request)));
  });
}

void onMakeLink(fuse_req_t request, const char* target, fuse_ino_t folder, const char* name) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    Workspace& workspace = server.workspace;
    return server.entryAnswer(request, workspace.makeLink(folder, name, target, callerOf(request)));
  });
}

void onRemove(fuse_req_t request, fuse_ino_t folder, const char* name) {
  serveEdit(request, [&](Workspace& workspace) { workspace.remove(folder, name, callerOf(request)); });
}

void onRemoveFolder(fuse_req_t request, fuse_ino_t folder, const char* name) {
  serveEdit(request, [&](Workspace& workspace) { workspace.removeFolder(folder, name, callerOf(request)); });
}

void onRename(fuse_req_t request, fuse_ino_t folder, const char* name, fuse_ino_t to, const char* newName,
              unsigned flags) {
  serveEdit(request, [&](Workspace& workspace) {
    if ((flags & ~RENAME_NOREPLACE) != 0) throw Error(EINVAL, "entries cannot be exchanged");
    workspace.rename(folder, name, to, newName, flags == 0, callerOf(request));
  });
}

// A value has one home, and the formats have no devices or pipes.
void onHardLink(fuse_req_t request, fuse_ino_t /*number*/, fuse_ino_t /*folder*/, const char* /*name*/) {
  fuse_reply_err(request, EPERM);
}

void onMakeSpecial(fuse_req_t request, fuse_ino_t /*folder*/, const char* /*name*/, mode_t /*mode*/,
                   dev_t /*device*/) {
  fuse_reply_err(request, EPERM);
}

}  // namespace

void addWritingOperations(fuse_lowlevel_ops& operations) {
  operations.open = onOpen;
  operations.create = onCreate;
  operations.write = onWrite;
  operations.fallocate = onAllocate;
  operations.flush = onFlush;
  operations.release = onRelease;
  operations.setattr = onSetAttributes;
  operations.mkdir = onMakeFolder;
  operations.symlink = onMakeLink;
  operations.unlink = onRemove;
  operations.rmdir = onRemoveFolder;
  operations.rename = onRename;
  operations.link = onHardLink;
  operations.mknod = onMakeSpecial;
}

}  // namespace relicfs
