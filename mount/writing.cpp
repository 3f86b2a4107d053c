// The callbacks of a mount that can be written. A file handle is 1 for a writer and 0 for a reader.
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

Files::Opened openFile(Workspace& workspace, Inode& inode, fuse_file_info& file) {
  const bool writes = (file.flags & O_ACCMODE) != O_RDONLY || (file.flags & O_TRUNC) != 0;
  const Files::Opened opened =
      workspace.files.open(inode, (file.flags & O_TRUNC) != 0 ? Files::Access::overwrite
                                  : writes                    ? Files::Access::write
                                                              : Files::Access::read);
  file.fh = writes ? 1 : 0;
  file.noflush = !writes;
  file.keep_cache = opened.keepPages;
  return opened;
}

void onOpen(fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    Inode& inode = server.workspace.inodes.at(number);
    const Files::Opened opened = openFile(server.workspace, inode, *file);
    if (!opened.keepPages) server.notifier.expireAttributes(number);
    // This spares the read, and the request for attributes that follows every read.
    if (opened.givePages) server.notifier.give(number, inode.content->bytes());
    return [&server, &inode, request, file] {
      if (fuse_reply_open(request, file) != 0) server.workspace.files.release(inode, file->fh != 0);
    };
  });
}

void onCreate(fuse_req_t request, fuse_ino_t folder, const char* name, mode_t mode, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    Workspace& workspace = server.workspace;
    const pid_t exclusiveBy = (file->flags & O_EXCL) != 0 ? fuse_req_ctx(request)->pid : 0;
    Inode& inode = workspace.entries.makeFile(workspace.inodes.at(folder), name, mode, exclusiveBy);
    // Even a creator that only reads has made a file, and its release is when that counts.
    file->flags |= O_TRUNC;
    openFile(workspace, inode, *file);
    ++inode.lookups;
    return [&server, request, file, number = inode.number] { server.answerEntry(request, number, file); };
  });
}

void onWrite(fuse_req_t request, fuse_ino_t number, const char* bytes, std::size_t size, off_t offset,
             fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    using enum Files::Placing;
    const Files::Placing placing = file->writepage != 0            ? fromMapping
                                   : (file->flags & O_APPEND) != 0 ? atEnd
                                                                   : atOffset;
    server.workspace.files.write(server.workspace.inodes.at(number), offset, {bytes, size}, placing);
    return [request, size] { fuse_reply_write(request, size); };
  });
}

void onFlush(fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
  serveEdit(request, [&](Workspace& workspace) {
    if (file->fh != 0) workspace.files.close(workspace.inodes.at(number));
  });
}

void onRelease(fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    server.workspace.files.release(server.workspace.inodes.at(number), file->fh != 0);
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
        Inode& inode = workspace.inodes.at(number);
        if ((which & FUSE_SET_ATTR_SIZE) != 0) workspace.files.truncate(inode, wanted->st_size);
        if ((which & FUSE_SET_ATTR_MODE) != 0 && inode.standing == Standing::scratch)
          inode.content->mode = wanted->st_mode & ALLPERMS;
        if ((which & FUSE_SET_ATTR_MTIME_NOW) != 0) {
          workspace.files.setDate(inode, workspace.around.clock.now());
        } else if ((which & FUSE_SET_ATTR_MTIME) != 0) {
          workspace.files.setDate(inode, toTime(wanted->st_mtim));
        }
        return
            [request, status = server.statOf(inode)] { fuse_reply_attr(request, &status, Server::timeout); };
      });
}

void onMakeFolder(fuse_req_t request, fuse_ino_t folder, const char* name, mode_t /*mode*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    Workspace& workspace = server.workspace;
    return server.entryAnswer(
        request, workspace.entries.makeFolder(workspace.inodes.at(folder), name, fuse_req_ctx(request)->pid));
  });
}

void onMakeLink(fuse_req_t request, const char* target, fuse_ino_t folder, const char* name) {
  Server& server = Server::of(request);
  server.serve(request, Wait::effects, [&] {
    Workspace& workspace = server.workspace;
    return server.entryAnswer(request, workspace.entries.makeLink(workspace.inodes.at(folder), name, target));
  });
}

void onRemove(fuse_req_t request, fuse_ino_t folder, const char* name) {
  serveEdit(request, [&](Workspace& workspace) {
    workspace.entries.remove(workspace.inodes.at(folder), name, fuse_req_ctx(request)->pid);
  });
}

void onRemoveFolder(fuse_req_t request, fuse_ino_t folder, const char* name) {
  serveEdit(request,
            [&](Workspace& workspace) { workspace.entries.removeFolder(workspace.inodes.at(folder), name); });
}

void onRename(fuse_req_t request, fuse_ino_t folder, const char* name, fuse_ino_t to, const char* newName,
              unsigned flags) {
  serveEdit(request, [&](Workspace& workspace) {
    if ((flags & ~RENAME_NOREPLACE) != 0) throw Error(EINVAL, "entries cannot be exchanged");
    workspace.entries.rename(workspace.inodes.at(folder), name, workspace.inodes.at(to), newName, flags == 0);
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
