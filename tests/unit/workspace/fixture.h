#pragma once

#include "client.h"
#include "support/files.h"

namespace relicfs::test {

// Never waits for the device. What that would have made durable is TestDisk's subject.
class QuickDisk : public Disk {
 public:
  void sync(const Descriptor& /*file*/) override {}
};

// Copies of the samples, in a folder of their own.
class Samples {
 public:
  // Copies the sample that a path starts with.
  explicit Samples(const std::string& sample) : source_(folder_ / ("files/" + sample)) {
    const std::string first = sample.substr(0, sample.find('/'));
    copy(samplePath(first), folder_ / ("files/" + first));
  }

  const std::string& source() const { return source_; }
  std::string files() const { return folder_ / "files"; }
  Settings settings() const { return {.source = source_, .stateRoot = folder_ / "state"}; }

  // The tree that a read-only mount would show now. Going through the folder spares the wait for a writer.
  Client::Tree onDisk() const {
    Disk disk;
    return Client(disk, {.source = files(), .readOnly = true}).tree(source_.substr(files().size() + 1));
  }

 private:
  static void copy(const std::string& from, const std::string& to) {
    QuickDisk disk;
    disk.makeFolders(parentPath(to), S_IRWXU);
    if (disk.info(from).value().isFile()) return writeFile(to, readFile(from));
    for (const FolderEntry& entry : disk.list(from))
      copy(joinPath(from, entry.name), joinPath(to, entry.name));
  }

  TemporaryFolder folder_;
  std::string source_;
};

}  // namespace relicfs::test
