#pragma once

#include <map>
#include <string>

#include "relicfs/store/inputs.h"
#include "relicfs/store/save_plan.h"

namespace relicfs::test {

// Files in memory, by absolute path, for opening and saving a document without a disk.
class MemoryInputs final : public Inputs {
 public:
  using Files = std::map<std::string, std::string>;

  // The source is a folder unless `files` holds its path.
  MemoryInputs(std::string path, Files initial);
  // A source of one file.
  explicit MemoryInputs(std::string bytes) : MemoryInputs("/source", {{"/source", std::move(bytes)}}) {}

  // Carries out a save on `files`.
  void apply(const SavePlan& plan);

  const std::string& path() const override { return path_; }
  bool isFolder() const override { return !files.contains(path_); }
  BlobPtr source() override { return open(path_); }
  BlobPtr open(const std::string& path) override;
  BlobPtr glance(const std::string& path) override;
  std::vector<std::string> list() override;
  std::optional<std::string> locate(const std::string& path) override;
  bool canWrite(const std::string& /*path*/) override { return true; }

  Files files;

 private:
  std::string absolute(const std::string& path) const;

  std::string path_;
  std::map<std::string, BlobPtr> opened_;
};

}  // namespace relicfs::test
