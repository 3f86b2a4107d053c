#pragma once

#include <string>
#include <vector>

namespace relicfs::test {

// A row of tests/formats.tsv.
struct FormatSample {
  std::string format;
  std::string sample;
  // The path in its tree of a text that can be edited.
  std::string text;
};

const std::vector<FormatSample>& formatSamples();

// The path of one of our own samples.
std::string samplePath(const std::string& name);
// The path of a file in the corpus beside the checkout; empty if there is no corpus.
std::string corpusPath(const std::string& name);

// Throws std::runtime_error if the file cannot be read.
std::string readFile(const std::string& path);
void writeFile(const std::string& path, const std::string& bytes);

// A new folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + '/' + name; }

 private:
  std::string path_;
};

}  // namespace relicfs::test
