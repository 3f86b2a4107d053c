#include "files.h"

#include <boost/filesystem/operations.hpp>
#include <fstream>
#include <sstream>

namespace relicfs::test {

namespace fs = boost::filesystem;

const std::vector<FormatSample>& formatSamples() {
  static const std::vector<FormatSample> table = [] {
    std::vector<FormatSample> rows;
    std::istringstream lines(readFile(RELICFS_ROOT "/tests/formats.tsv"));
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with('#')) continue;
      FormatSample& row = rows.emplace_back();
      std::istringstream(line) >> row.format >> row.sample >> row.text;
    }
    return rows;
  }();
  return table;
}

std::string samplePath(const std::string& name) { return RELICFS_ROOT "/tests/samples/" + name; }

std::string corpusPath(const std::string& name) {
  const fs::path corpus = fs::path(RELICFS_ROOT).parent_path() / "shared" / "corpus";
  return fs::is_directory(corpus) ? (corpus / name).string() : "";
}

std::string readFile(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void writeFile(const std::string& path, const std::string& bytes) {
  if (!(std::ofstream(path, std::ios::binary) << bytes)) throw std::runtime_error("cannot write " + path);
}

TemporaryFolder::TemporaryFolder()
    : path_((fs::canonical(fs::temp_directory_path()) / fs::unique_path("relicfs-%%%%%%%%%%")).string()) {
  fs::create_directory(path_);
}

TemporaryFolder::~TemporaryFolder() {
  boost::system::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace relicfs::test
