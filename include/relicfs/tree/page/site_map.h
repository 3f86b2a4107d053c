// Knows the files of an archive that is becoming a site, so that each page can link to any other.
#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace relicfs {

// The ways in which a file can depend on another, the closest first: it exports it, imports it, or names it.
constexpr std::size_t relationCount = 3;

// What the rest of a site needs to know of a file.
struct Synopsis {
  struct Declaration {
    std::string name;
    // Where it is in the page.
    std::string anchor;
  };

  // As other files spell it, whatever the case. That of a folder ends in a slash.
  std::string name;
  std::string title;
  std::vector<Declaration> declarations;
  // The names of other files, for each relation.
  std::array<std::vector<std::string>, relationCount> uses;
};

class SiteMap {
 public:
  struct File {
    // Where it is in the archive, and what shows it in the site; each from the top.
    std::string path;
    std::string target;
    Synopsis synopsis;
    // The files that depend on it, each under its closest relation, except that one may export and import.
    std::array<std::vector<const File*>, relationCount> users;

    // Empty if it does not declare that name.
    std::string_view anchorOf(std::string_view name) const;
  };

  // `source` is the absolute path of the file.
  void add(const std::string& source, File file);
  // Call it once, after the last add().
  void connect();

  // These give null if there is none.
  const File* fileAt(const std::string& source) const;
  // Of several with that name, the one that shares the most folders with `from`; null if that is in doubt.
  const File* find(std::string_view name, const File& from) const;

  const std::map<std::string, File>& files() const { return files_; }

 private:
  std::map<std::string, File> files_;
  // By the name in lower case, in the order of their paths.
  std::unordered_map<std::string, std::vector<File*>> named_;
};

}  // namespace relicfs
