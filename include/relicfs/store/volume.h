// What the file system under a source can promise. relicfs-safety(7) has the same facts as a table.
#pragma once

#include <cstdint>
#include <string>

namespace relicfs {

struct Volume {
  enum class Kind : std::uint8_t {
    local,
    fat,      // a local disk without a journal, whose dates are coarse
    nfs,      // it moves a file that is open here aside before a rename replaces it
    smb,      // it deletes a file that is open anywhere when a rename is to replace it
    foreign,  // FUSE, 9p, and whatever we do not know
  };

  // Whether another machine or a daemon stands between us and the files. Their attributes are then cached,
  // and none of them may be open when it is replaced.
  bool isShared() const { return kind != Kind::local && kind != Kind::fat; }
  // Whether a file's number and dates stay as they are exactly as long as its bytes do.
  bool hasSteadyStamps() const { return kind == Kind::local; }
  // The guarantee that cannot be given here, to follow the source's name. Empty if all can.
  std::string caveat() const;

  Kind kind = Kind::local;
  // Whether every machine that can write here sees our locks.
  bool hasLocks = true;
  // Whether another NFS 4 mount on this machine has the same server and a cache of its own. The server takes
  // the two for one client, and so does not recall the delegation of one when the other writes.
  bool hasTwin = false;
};

// The volume of an open file or folder.
Volume examineVolume(int descriptor, dev_t device);

}  // namespace relicfs
