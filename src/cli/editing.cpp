// Carries out `relicfs edit`: one text of a source in the user's editor, saved as a mount would save it.
#include <unistd.h>

#include "commands.h"
#include "editor.h"
#include "offline_tree.h"
#include "options.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/tree/match/merge.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/workspace/failure.h"
#include "terminal.h"
#include "typed_files.h"

namespace relicfs::cli {
namespace {

// The account at the end of the command has the outcomes and the advice.
void echoNews(LogKind kind, const std::string& line) {
  if (kind == LogKind::remark || kind == LogKind::failure) complain(line);
}

// One file of a source's tree, open and locked for as long as the user edits a copy of it.
class EditedFile {
 public:
  EditedFile(const Settings& settings, const std::string& path, const View& view)
      : tree_(settings, echoNews), workspace_(tree_.workspace()), entry_(tree_.requireFile(path, view)) {
    handle_ = workspace_.open(entry_.number, Access::write, 0).handle;
    workspace_.lock(entry_.number);
    text_ = tree_.readAll(entry_.number);
  }

  // Its text as it was opened.
  const std::string& text() const { return text_; }

  // The name for the copy, by which an editor chooses its mode.
  std::string copyName(const View& view) {
    const std::string folder = parentPath(entry_.path);
    const bool isWhole = baseName(folder) == controlFolderName && baseName(entry_.path) == view.fileName;
    const bool standsForSource = workspace_.formatOf(workspace_.parentOf(entry_.number)).empty();
    std::string name = baseName(isWhole ? parentPath(folder) : entry_.path);
    if (name.empty()) name = baseName(workspace_.settings().source);
    const Format* format = findFormat(workspace_.formatOf(entry_.number));
    if (format == nullptr || (!isWhole && !standsForSource)) return name;
    const std::string_view suffix = format->textSuffix != nullptr ? format->textSuffix(name) : ".txt";
    return name.size() + suffix.size() <= limits::nameLength ? name += suffix : name;
  }

  // Makes `text` the file's. Returns the refusal, if any.
  std::optional<Error> offer(const std::string& text) {
    try {
      followOtherProgram(text);
      workspace_.truncate(entry_.number, handle_, 0);
      // The whole text is there, so there is no point in screening its start.
      workspace_.write(handle_, 0, text, Placing::fromMapping, 0);
      workspace_.sync(entry_.number, handle_, 0);
      return std::nullopt;
    } catch (...) {
      return currentError();
    }
  }

  // Saves, and says what the user must know. Returns the exit status.
  int end() {
    workspace_.release(handle_);
    WorkspaceLock lock(workspace_.mutex);
    workspace_.announceEnd();
    const Account account = workspace_.end(lock, true);
    for (const std::string& line : account.lines) complain(line);
    return account.troubled ? exitFailure : exitFine;
  }

 private:
  // If another program has changed the source, and no line that the user has, reads its version, with which
  // the draft is then merged. Otherwise the save puts our version of the whole source beside theirs.
  void followOtherProgram(const std::string& text) {
    if (!workspace_.settings().output.empty() || !workspace_.hasChangedOutside(entry_.number) ||
        !canMerge(text))
      return;
    WorkspaceLock lock(workspace_.mutex);
    workspace_.watchSources(lock);
    workspace_.endRequest();
  }

  bool canMerge(const std::string& text) const {
    Settings settings = workspace_.settings();
    settings.readOnly = true;
    try {
      OfflineTree theirs(settings);
      mergeSavedFiles(entry_.path, text_, text,
                      theirs.readAll(theirs.requireFile(entry_.path, textView).number));
      return true;
    } catch (const std::runtime_error&) {
      return false;
    }
  }

  OfflineTree tree_;
  Workspace& workspace_;
  OfflineTree::Entry entry_;
  Handle handle_ = 0;
  std::string text_;
};

// The editor may still be running, so its file stays. After a hangup nobody may be left to read the message,
// so a changed text is also put where the manual says that such texts are.
void reportSignal(int number, const Settings& settings, const std::string& path,
                  const std::optional<std::string>& changed) {
  std::string places = path;
  try {
    Disk disk;
    const Clock clock;
    StateFolder state(disk, clock, settings.stateRoot, baseName(settings.source));
    if (changed) {
      const std::string kept = state.placeFor("unsaved", baseName(path));
      createFile(disk, {kept, {makePiece(*changed)}}, S_IRUSR | S_IWUSR, true);
      places += ", and kept in " + kept;
    }
  } catch (const std::runtime_error& error) {
    complain(fmt::format("cannot keep a copy of your text: {}", error.what()));
  }
  complain(fmt::format("ended by signal {}, so nothing is saved; your text is in {}", number, places));
}

// Runs the editor until its text is accepted or given up. Throws if the editor fails.
void editCopy(const Editor& editor, const Settings& settings, EditedFile& file, const std::string& name) {
  using namespace std::chrono_literals;
  PrivateFolder folder;
  const std::string path = folder.add(name, file.text());
  const Clock clock;
  for (bool isFirstTry = true;; isFirstTry = false) {
    const Duration start = clock.elapsed();
    const std::string failure = editor.run(path);
    const std::string text = ::access(path.c_str(), F_OK) == 0 ? readTyped(path) : file.text();
    const bool isChanged = text != file.text();
    if (const int number = editor.waitingSignal()) {
      folder.keep();
      return reportSignal(number, settings, path, isChanged ? std::optional(text) : std::nullopt);
    }
    if (!failure.empty()) {
      if (isChanged) folder.keep();
      throw Error(ECANCELED, "{}, so nothing is saved{}", failure,
                  isChanged ? "; your text is in " + path : "");
    }
    if (!isChanged && isFirstTry) {
      complain("no change");
      if (clock.elapsed() - start < 2s)
        complain(
            "the editor returned at once; if it opens a window, make it wait, as with VISUAL='code --wait' "
            "or 'gvim -f'");
      return;
    }
    const std::optional<Error> refusal = file.offer(text);
    if (!refusal || ::isatty(STDIN_FILENO) == 0 || ::isatty(STDERR_FILENO) == 0) return;
    complain(fmt::format("refused: {}", refusal->what()));
    if (!editor.wantsAnotherTry()) return;
  }
}

}  // namespace

int runEdit(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, Purpose::editing).settings;
  settings.source = existingPath(arguments.source);
  checkOutput(settings);
  const View& view = takeViewOfWhole(settings, arguments.place);
  if (settings.readOnly) throw UsageError("what is read-only cannot be edited");
  // It goes last, so that a signal ends us only after the source has been let go.
  std::optional<Editor> editor;
  EditedFile file(settings, arguments.place, view);
  editCopy(editor.emplace(), settings, file, file.copyName(view));
  return file.end();
}

}  // namespace relicfs::cli
