#include "memory_inputs.h"

#include <boost/filesystem/path.hpp>

namespace relicfs::test {

MemoryInputs::MemoryInputs(std::string path, Files initial)
    : files(std::move(initial)), path_(std::move(path)) {}

void MemoryInputs::apply(const SavePlan& plan) {
  for (const FileChange& change : plan) {
    std::string& file = files[change.path.empty() ? path_ : absolute(change.path)];
    file = (change.append ? file : "") + joinPieces(change.content);
  }
}

BlobPtr MemoryInputs::open(const std::string& path) {
  const auto [entry, isNew] = opened_.try_emplace(absolute(path));
  if (isNew) entry->second = glance(path);
  return entry->second;
}

BlobPtr MemoryInputs::glance(const std::string& path) {
  const auto file = files.find(absolute(path));
  return file == files.end() ? nullptr : makeBlob(file->second);
}

std::vector<std::string> MemoryInputs::list() {
  std::vector<std::string> names;
  for (const auto& file : files) {
    const std::string name = boost::filesystem::path(file.first).filename().string();
    if (absolute(name) == file.first) names.push_back(name);
  }
  return names;
}

std::optional<std::string> MemoryInputs::locate(const std::string& path) {
  std::string wanted = absolute(path);
  for (const auto& file : files) {
    if (wanted == "/" || (file.first + '/').starts_with(wanted + '/')) return wanted;
  }
  return std::nullopt;
}

std::string MemoryInputs::absolute(const std::string& path) const {
  boost::filesystem::path full = path.starts_with('/') ? "/" : path_;
  if (!isFolder() && full.has_parent_path()) full = full.parent_path();
  for (const auto& step : boost::filesystem::path(path).relative_path()) {
    if (step == ".." && full.has_parent_path()) full = full.parent_path();
    if (step != ".." && step != ".") full /= step;
  }
  return full.string();
}

}  // namespace relicfs::test
