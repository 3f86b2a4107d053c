#include "relicfs/tree/model/copy.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs {
namespace {

class Copier {
 public:
  Copier(FolderPtr top, std::function<bool(const std::string&)> skip)
      : top_(std::move(top)), skip_(std::move(skip)) {}

  void run(Folder& from) {
    copyFolder(from, top_, "", 0);
    while (!later_.empty()) {
      const std::vector<Job> jobs = std::exchange(later_, {});
      for (const Job& job : jobs) attempt(job, 0);
      if (later_.size() == jobs.size()) throw Refused("{}: {}", later_.front().path(), later_.front().reason);
    }
  }

 private:
  struct Job {
    std::string path() const { return joinPath(folderPath, name); }

    NodePtr original;
    FolderPtr folder;
    std::string folderPath;
    std::string name;
    std::string reason;
  };

  void copyFolder(Folder& from, const FolderPtr& to, const std::string& path, std::size_t depth) {
    for (const std::string& name : namesByPosition(from)) {
      Job job{from.find(name), to, path, name, {}};
      if (!job.original) throw Refused("{}: it is not a file, a folder or a link", job.path());
      if (job.path() == controlFolderName || (skip_ && skip_(job.path()))) continue;
      if (job.original->kind() != Kind::link) {
        attempt(job, depth);
      } else if (!leadsIntoControlFolder(*job.original)) {
        later_.push_back(std::move(job));
      }
    }
  }

  void attempt(Job job, std::size_t depth) {
    try {
      if (depth > limits::depth) throw Refused("it is nested more than {} levels deep", limits::depth);
      copyEntry(job);
    } catch (const NotYet& wait) {
      job.reason = wait.what();
      later_.push_back(std::move(job));
      return;
    } catch (const Error& error) {
      throw Refused("{}: {}", job.path(), error.what());
    }
    if (Folder* folder = job.original->asFolder()) {
      copyFolder(*folder, std::static_pointer_cast<Folder>(job.folder->find(job.name)), job.path(),
                 depth + 1);
    }
  }

  void copyEntry(const Job& job) {
    const Kind kind = job.original->kind();
    const NodePtr there = job.folder->find(job.name);
    if (there ? there->kind() != kind : !job.folder->fits(job.name, kind)) {
      throw Refused("it has no place here; this folder takes {}", job.folder->pattern());
    }
    Changes ignored;
    if (const Value* value = job.original->asValue()) {
      const std::string bytes = value->read();
      if (!there) return job.folder->addValue(job.name, bytes, ignored);
      if (there->asValue()->read() != bytes) there->asValue()->write(bytes, ignored);
    } else if (const Link* link = job.original->asLink()) {
      if (there && there->asLink()->target() == link->target()) return;
      const auto target = link->target().starts_with('/')
                              ? std::nullopt
                              : resolve(top_, joinPath(job.folderPath, link->target()));
      if (!target) throw NotYet("its target {} is not in the tree", link->target());
      if (!there) return job.folder->addLink(job.name, *target->node, ignored);
      there->asLink()->retarget(*target->node, ignored);
    } else if (!there) {
      job.folder->addFolder(job.name, ignored);
    }
  }

  FolderPtr top_;
  std::function<bool(const std::string&)> skip_;
  std::vector<Job> later_;
};

}  // namespace

void copyTree(Folder& from, const FolderPtr& top, const std::function<bool(const std::string& path)>& skip) {
  Copier(top, skip).run(from);
}

}  // namespace relicfs
