// Declares the commands. Each returns its exit status, or throws what main turns into one message.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace relicfs::cli {

constexpr int exitFine = 0;
constexpr int exitFailure = 1;
constexpr int exitUsage = 2;

// A command line that makes no sense.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The words of a command line. Each command uses some.
struct Arguments {
  std::string source;
  std::vector<std::string> sources;
  // A mount point, a folder, or a path in the tree.
  std::string place;
  std::string format;
  // Versions, or another source.
  std::vector<std::string> versions;
  std::optional<std::string> before;
  std::vector<std::string> options;
  bool foreground = false;
  bool json = false;
};

int runMount(const Arguments& arguments);
int runOpen(const Arguments& arguments);
// Whether they name a source that is there, and either no mount point or one that could take it.
bool fitsMount(const Arguments& arguments);
int runSync(const Arguments& arguments);
int runUnmount(const Arguments& arguments);
int runCheck(const Arguments& arguments);
int runCat(const Arguments& arguments);
int runEdit(const Arguments& arguments);
int runDump(const Arguments& arguments);
int runLog(const Arguments& arguments);
int runDiff(const Arguments& arguments);
int runRestore(const Arguments& arguments);
int runForget(const Arguments& arguments);
int runUnpack(const Arguments& arguments);
int runPack(const Arguments& arguments);
int runNew(const Arguments& arguments);

}  // namespace relicfs::cli
