// Carries out `relicfs check`: it finds the sources, and judges several at a time.
#include <future>

#include "commands.h"
#include "options.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/text/text.h"
#include "relicfs/workspace/failure.h"
#include "relicfs/workspace/versions.h"
#include "terminal.h"
#include "typed_files.h"
#include "verdict.h"

namespace relicfs::cli {
namespace {

struct Candidate {
  std::string shown;
  // Empty if it has yet to be resolved.
  std::string path;
  // One that the user named must be a source; one that was found in a folder need not.
  bool named;
};

class Checker {
 public:
  explicit Checker(Settings settings) : settings_(std::move(settings)) {}

  std::vector<Candidate> gather(const std::vector<std::string>& sources) {
    std::vector<Candidate> found;
    for (const std::string& source : sources) {
      struct stat status{};
      if (source == "-") {
        found.push_back({source, (input_ ? *input_ : input_.emplace(source, settings_)).path(), true});
      } else if (::stat(source.c_str(), &status) == 0 && S_ISDIR(status.st_mode)) {
        gatherFolder({source, existingPath(source), true}, found);
      } else {
        found.push_back({source, "", true});
      }
    }
    return found;
  }

  Verdict judge(const Candidate& candidate) {
    Verdict verdict{.path = candidate.shown};
    try {
      const std::string path =
          candidate.path.empty() ? sourcePath(candidate.shown, settings_) : candidate.path;
      if (settings_.at && (candidate.path.empty() || !settings_.open.at)) return judgeVersion(verdict, path);
      if (candidate.named) WriteLock::awaitLastSave(disk_, path);
      Source source(disk_, path);
      if (source.isFolder()) source.list();
      const Format* format = settings_.format != nullptr ? settings_.format : detectFormat(source);
      if (format == nullptr) throw Unsupported("it is in none of the formats {}", formatNames());
      verdict.format = format->name;
      verdict.report = openDocument(*format, source, settings_.open)->report();
      if (source.wasCutOff())
        verdict.report.oddities.emplace_back("a save was cut off; this is what the next mount makes of it");
    } catch (const Unsupported& other) {
      verdict.skipped = !candidate.named;
      verdict.failure = other.what();
    } catch (...) {
      verdict.failure = currentError().what();
    }
    return verdict;
  }

 private:
  Verdict judgeVersion(Verdict verdict, const std::string& path) {
    History history(disk_, settings_.stateRoot);
    const Versions versions(disk_, history, path, {settings_.format, settings_.open});
    const OpenVersion opened = versions.open(versions.named(settings_.at.value()));
    verdict.format = opened.format->name;
    verdict.report = opened.document->report();
    return verdict;
  }

  // A folder that cannot be examined is a candidate too, so that its failure is reported in its turn.
  void gatherFolder(const Candidate& folder, std::vector<Candidate>& found) {
    try {
      Source source(disk_, folder.path);
      const bool isSource =
          detectFormat(source) != nullptr || (folder.named && settings_.format && settings_.format->isFolder);
      const std::vector<FolderEntry> entries = disk_.list(folder.path);
      if (isSource) found.push_back(folder);
      for (const FolderEntry& entry : entries) {
        const Candidate child{joinPath(folder.shown, entry.name), joinPath(folder.path, entry.name), false};
        if (S_ISDIR(entry.type)) gatherFolder(child, found);
        if (S_ISREG(entry.type) && !isSource && !isSaveFileName(entry.name)) found.push_back(child);
      }
    } catch (const std::runtime_error&) {
      found.push_back(folder);
    }
  }

  Settings settings_;
  Disk disk_;
  std::optional<TypedSource> input_;
};

}  // namespace

int runCheck(const Arguments& arguments) {
  constexpr std::size_t batchSize = 32;
  Checker checker(parseOptions(arguments.options, Purpose::reading).settings);
  const std::vector<Candidate> candidates = checker.gather(arguments.sources);
  Progress progress("checking", candidates.size());
  // Batches are judged side by side, and printed in order.
  const std::size_t batches = (candidates.size() + batchSize - 1) / batchSize;
  std::vector<std::promise<std::vector<Verdict>>> results(batches);
  std::atomic<std::size_t> next = 0;
  const auto work = [&](const std::stop_token& stop) {
    for (std::size_t batch = next++; batch < batches && !stop.stop_requested(); batch = next++) {
      std::vector<Verdict> verdicts;
      for (std::size_t i = batch * batchSize; i < std::min(candidates.size(), (batch + 1) * batchSize); ++i) {
        verdicts.push_back(checker.judge(candidates[i]));
        progress.step();
      }
      results[batch].set_value(std::move(verdicts));
    }
  };
  std::vector<std::future<std::vector<Verdict>>> futures;
  futures.reserve(batches);
  for (auto& result : results) futures.push_back(result.get_future());
  std::vector<std::jthread> threads;
  while (threads.size() <
         std::min<std::size_t>(batches, std::clamp(std::thread::hardware_concurrency(), 1U, 4U))) {
    threads.emplace_back(work);
  }
  VerdictPrinter printer(arguments.json);
  for (auto& future : futures) {
    const std::vector<Verdict> verdicts = future.get();
    const auto paused = progress.pause();
    for (const Verdict& verdict : verdicts) printer.print(verdict);
  }
  const auto paused = progress.pause();
  return printer.finish() ? exitFine : exitFailure;
}

}  // namespace relicfs::cli
