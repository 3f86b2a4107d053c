// Keeps a daemon out of every mount that might be waiting for it. A daemon that steps into its own tree, or
// into that of a daemon which has stepped into its tree, hangs beyond SIGKILL.
#pragma once

#include <atomic>
#include <mutex>
#include <set>

#include "relicfs/store/disk.h"
#include "relicfs/store/mount_table.h"

namespace relicfs {

// Safe to call from any thread.
class Fence {
 public:
  // For a daemon that is about to show `source` at `mountPoint`.
  Fence(const std::string& source, std::string mountPoint);

  // Whether a path leads into such a mount, by the table of mounts as it is now.
  bool bars(const std::string& path);

  // How often that table has changed.
  std::uint64_t changeCount() const { return changeCount_; }

  // The mount points to stay out of, among those of `table`.
  std::vector<std::string> choose(const std::vector<Mount>& table) const;

 private:
  bool mayWaitForUs(const Mount& mount, const std::vector<Mount>& table) const;

  std::string mountPoint_;
  // The file systems that were there before ours, and those of them that lead to the source.
  std::set<dev_t> older_;
  std::set<dev_t> needed_;
  // It polls as ready when the table has changed.
  Descriptor changes_;
  std::atomic<std::uint64_t> changeCount_ = 0;
  std::mutex mutex_;
  std::vector<std::string> barred_;
};

}  // namespace relicfs
