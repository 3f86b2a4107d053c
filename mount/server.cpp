#include "server.h"

#include <unistd.h>

namespace relicfs {

void Server::answerLater(fuse_req_t request, std::function<void(WorkspaceLock&)> work,
                         std::function<void()> answer) {
  if (closing_) throw Error(ENOTCONN, "the mount is ending");
  housekeeper.add({std::move(work), locked(request, std::move(answer))});
}

std::function<void()> Server::locked(fuse_req_t request, std::function<void()> answer) {
  return [this, request, answer = std::move(answer)] {
    const std::scoped_lock guard(workspace.mutex);
    attempt(request, answer);
  };
}

void Server::passOn(Workspace::Effects effects, std::function<void()> then) {
  if (effects.save && then) {
    // The names must wait for the answer, so they travel with it.
    then = [this, answer = std::move(then), entries = std::move(effects.notices.entries),
            hold = notifier.holdNames()] {
      answer();
      if (!entries.empty()) notifier.send({{}, entries});
    };
    if (!effects.notices.inodes.empty()) notifier.send({std::move(effects.notices.inodes), {}});
    return housekeeper.add({[this](WorkspaceLock& lock) { workspace.saveDue(lock); }, std::move(then)});
  }
  if (then || !effects.notices.inodes.empty() || !effects.notices.entries.empty()) {
    notifier.send(std::move(effects.notices), std::move(then));
  }
  if (effects.rescheduled) housekeeper.reconsider();
}

struct stat Server::statOf(const Attributes& attributes) {
  static const uid_t user = ::geteuid();
  static const gid_t group = ::getegid();
  struct stat status{};
  status.st_ino = attributes.number;
  status.st_mode = attributes.kind == Kind::folder ? S_IFDIR
                   : attributes.kind == Kind::link ? S_IFLNK
                                                   : S_IFREG;
  status.st_mode |= attributes.permissions;
  status.st_nlink = static_cast<nlink_t>(attributes.links);
  status.st_uid = options.owner.value_or(user);
  status.st_gid = options.group.value_or(group);
  if (attributes.kind != Kind::link) status.st_mode &= ~options.umask.value_or(0);
  if (options.guests == MountOptions::Guests::all && !options.umask && attributes.kind != Kind::link) {
    const Audience audience = workspace.audienceOf(attributes.number);
    status.st_gid = options.group.value_or(audience.bits != 0 ? audience.group : group);
    // With gid=, the source's own group is among the others.
    const mode_t others = audience.seenAs(status.st_gid).bits & S_IRWXO;
    status.st_mode &= ~(S_IRWXG | S_IRWXO) | (audience.bits & S_IRWXG) | others;
  }
  // libfuse would keep the others out, but never sees what the kernel answers from its cache.
  if (options.guests == MountOptions::Guests::root && attributes.number == rootNumber) {
    status.st_uid = user;
    status.st_mode &= ~(S_IRWXG | S_IRWXO);
  }
  status.st_size = static_cast<off_t>(attributes.size);
  status.st_blocks = (status.st_size + 511) / 512;
  status.st_mtim = toTimespec(attributes.modified);
  status.st_atim = status.st_ctim = status.st_mtim;
  return status;
}

fuse_entry_param Server::entryOf(const Attributes& attributes) {
  return {.ino = attributes.number,
          .generation = 0,
          .attr = statOf(attributes),
          .attr_timeout = timeout,
          .entry_timeout = attributes.nameLasts ? timeout : 0};
}

void Server::answerEntry(fuse_req_t request, InodeNumber number, const fuse_file_info* opened) {
  fuse_entry_param entry{};
  try {
    entry = entryOf(workspace.attributes(number));
  } catch (...) {
    workspace.forget(number, 1);
    throw;
  }
  if ((opened != nullptr ? fuse_reply_create(request, &entry, opened) : fuse_reply_entry(request, &entry)) ==
      0)
    return;
  // The caller was killed, and the kernel has not counted this answer.
  workspace.forget(number, 1);
  if (opened != nullptr) workspace.release(opened->fh);
}

std::chrono::microseconds Server::takeExpectedPause() {
  using namespace std::chrono_literals;
  const auto entries = std::min<std::int64_t>(std::exchange(justListed, 0), 500);
  // A read-only mount has better use for the second core while it gives pages ahead.
  return workspace.isReadOnly() && !notifier.isIdle() ? 0us : 150us + entries * 5us;
}

void Server::close() {
  {
    const std::scoped_lock guard(workspace.mutex);
    closing_ = true;
  }
  housekeeper.stop();
  notifier.stop();
}

fuse_lowlevel_ops makeOperations(bool readOnly) {
  fuse_lowlevel_ops operations{};
  addReadingOperations(operations);
  addListingOperations(operations);
  addControlOperations(operations);
  if (!readOnly) addWritingOperations(operations);
  return operations;
}

}  // namespace relicfs
