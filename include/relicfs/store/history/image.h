// All the files of one source at one moment, and the Inputs that let a format read them as if they were on
// disk.
#pragma once

#include <array>
#include <map>

#include "relicfs/store/disk.h"
#include "relicfs/store/inputs.h"
#include "relicfs/store/save_plan.h"

namespace relicfs {

// Stands for some bytes, on every machine and in every release.
using Digest = std::array<unsigned char, 16>;
Digest digestOf(std::string_view bytes);

struct ImageFile {
  // Absolute, and without symlinks.
  std::string path;
  std::vector<Piece> content;
  mode_t mode = S_IFREG | S_IRUSR | S_IWUSR;
  Time modified;
};

struct Image {
  // Null if it has no such file.
  const ImageFile* find(std::string_view path) const;
  // Adds a file, or replaces the one of that path.
  void put(ImageFile file);
  std::uint64_t size() const;
  // The latest of its files' dates.
  Time modified() const;
  // Takes every file into memory, as one piece.
  void hold();
  // Of its files' names and bytes, wherever the source stands.
  Digest digest() const;
  // What makes an existing source hold these bytes. The other files get their old dates, which the source may
  // record. The source itself gets the present one, so that backups and `make` see the change.
  SavePlan plan() const;

  // The path of the source, which is one of the files unless it is gone.
  std::string source;
  // In the order of their paths.
  std::vector<ImageFile> files;
};

// What lies outside the image is seen as it is now, and cannot become part of the document.
class ImageInputs final : public Inputs {
 public:
  // Only a document that `willBeEdited` sees its neighbours, which may share its files.
  ImageInputs(Disk& disk, Image image, bool willBeEdited = false)
      : disk_(disk), image_(std::move(image)), willBeEdited_(willBeEdited) {}

  const std::string& path() const override { return image_.source; }
  bool isFolder() const override { return false; }
  BlobPtr source() override;
  BlobPtr open(const std::string& path) override;
  BlobPtr glance(const std::string& path) override;
  std::vector<std::string> list() override;
  std::optional<std::string> locate(const std::string& path) override;
  bool canWrite(const std::string& path) override;
  std::string whyNoNewFile(const std::string& name, const std::vector<std::string>& others) override;

  bool willBeEdited() const { return willBeEdited_; }
  // The files that have been opened.
  Image opened() const;

 private:
  Disk& disk_;
  Image image_;
  bool willBeEdited_;
  std::map<std::string, BlobPtr> opened_;
};

}  // namespace relicfs
