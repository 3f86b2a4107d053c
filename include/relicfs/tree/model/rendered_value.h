// Keeps the text of a view from when it is rendered until it has been read or its document changes.
#pragma once

#include "relicfs/tree/model/node.h"

namespace relicfs {

// A value that is dear to render. A search asks for the sizes of a folder's files and then reads each once,
// in parts, and one rendering serves all that. The texts that wait so share 16 MiB in the whole process; past
// that the longest unused goes, except for the last few that are half read.
class RenderedValue : public Value {
 public:
  RenderedValue() = default;
  RenderedValue(const RenderedValue&) = delete;
  RenderedValue& operator=(const RenderedValue&) = delete;
  ~RenderedValue() override;

  std::string read() const final;
  std::uint64_t size() const final;
  std::string readPart(std::uint64_t offset, std::size_t length) const final;

 protected:
  // The whole text as the document is now.
  virtual std::string render() const = 0;
  // A number that stands for the document's state: two states whose texts differ never have the same.
  virtual std::uint64_t edition() const = 0;

 private:
  // The text that was kept for this state, or else a new one.
  std::string take() const;

  mutable std::uint64_t edition_ = 0;
  mutable std::optional<std::size_t> size_;
  // How many bytes of the kept text have been given out.
  mutable std::size_t served_ = 0;
};

}  // namespace relicfs
