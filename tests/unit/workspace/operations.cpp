#include "operations.h"

#include <algorithm>
#include <set>

#include "fixture.h"
#include "meaning.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/labels/labelled.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"
#include "support/snapshot.h"

namespace relicfs::test {
namespace {

using namespace std::chrono_literals;

// Names that fit some folder of some format, and names that editors use.
constexpr std::string_view likelyNames[] = {
    "text",   "looks",       "format",  "comment",  "props",      "Mark.txt",    "name",     "value.int",
    "ranges", "description", "span",    "ring",     "accursed",   "outline.txt", "@actions", "@name",
    "d.1+",   "d.2-",        "d.new+",  "d.clone-", "d.version-", "id",          "001",      "002",
    "2.5",    "009",         "001.txt", "002.txt",  "004-710",    "2.5-707.txt", "9-1.int",  "moon",
    "a.int",  "a.txt",       "b.link",  "c.list",   "text~",      ".text.swp",   "tmp",      ".relicfs"};
// With labels, half of the names and texts come from these.
constexpr std::string_view likelyLabelled[] = {"002-x",        "2.5-new",     "5",
                                               "5-Ares",       "77-Vulcan",   "001-x.txt",
                                               "001-708.txt",  "9-560.rgb",   "003-570-keywords.words",
                                               "value.rgb",    "value.words", "001-1351.rgb",
                                               "002-Mercury~", "003-x.atom",  "009-x.link",
                                               "@document.txt"};
constexpr std::string_view likelyRespelt[] = {"#FF8000\n", "#", "0 \"word\"\n", "bytes 00 00 00 00\n"};
constexpr std::string_view likelyTexts[] = {"",    "\n",    "7\n",     "0x",           "new words\n",
                                            "☃\n", "0 3\n", "0 1 b\n", "one\n\ttwo\n", "text.0:text.4\n"};
constexpr std::string_view hiddenPaths[] = {
    ".relicfs/document.txt",  ".relicfs/outline.txt",          ".relicfs/log",
    ".relicfs/original/text", ".relicfs/tables/d.1/d.2/1.tsv", "cells/4/id"};

constexpr int mostSteps = 400;

// The real format, and the document in the workspace: the one that it opened first, or last for a text that
// has come back.
const Format* operatedFormat = nullptr;
Document* operatedDocument = nullptr;
// The same without its labels, if it has any.
Document* plainDocument = nullptr;
Names operatedNames = Names::plain;

std::unique_ptr<Document> openAndWatch(Inputs& inputs, const OpenOptions& options) {
  std::unique_ptr<Document> document = operatedFormat->open(inputs, options);
  const auto* image = dynamic_cast<const ImageInputs*>(&inputs);
  if (image != nullptr && image->willBeEdited()) operatedDocument = nullptr;
  if (operatedDocument == nullptr) plainDocument = document.get();
  if (operatedNames == Names::labelled) document = withLabels(std::move(document));
  if (operatedDocument == nullptr) operatedDocument = document.get();
  return document;
}

class Operations {
 public:
  Operations(std::string_view sample, std::span<const unsigned char> choices)
      : choices_(choices), samples_(std::string(sample)), client_(disk_, settings()) {
    look();
    for (const std::string_view path : hiddenPaths) paths_.emplace_back(path);
  }

  void run() {
    for (int steps = 0; !choices_.empty() && steps < mostSteps; ++steps) {
      const std::size_t requests = client_.requests;
      step();
      if (client_.requests == requests) continue;
      if (savesEachStep_) sync();
      compareWithDocument();
      if (!client_.workspace.nextSave()) compareWithSource();
    }
    while (!files_.empty()) release(files_.size() - 1);
    sync();
    compareWithDocument();
    compareWithSource();
    require(!client_.prepareEnd().unsaved, "nothing is left unsaved: " + client_.log);
  }

  const std::string& trace() const { return trace_; }

 private:
  struct OpenFile {
    InodeNumber number;
    bool writes;
    std::uint64_t offset = 0;
  };

  Settings settings() {
    Source source(disk_, samples_.source());
    operatedFormat = detectFormat(source);
    operatedDocument = nullptr;
    watched_ = *operatedFormat;
    watched_.open = openAndWatch;
    Settings settings = samples_.settings();
    settings.format = &watched_;
    settings.view = choose(8) == 7 ? &textView : nullptr;
    const std::size_t manner = choose(256);
    isForgetful_ = manner % 4 == 3;
    savesEachStep_ = manner >= 128;
    isViewed_ = settings.view != nullptr;
    return settings;
  }

  static void require(bool holds, const std::string& rule) {
    if (!holds) throw std::logic_error("broken rule: " + rule);
  }

  static void requireSame(const Tree& before, const Tree& after, const std::string& rule) {
    const auto [was, is] = std::ranges::mismatch(before, after);
    if (was == before.end() && is == after.end()) return;
    const std::string& path = (is == after.end() || (was != before.end() && *was < *is) ? was : is)->first;
    const auto heldIn = [&](const Tree& tree) {
      return tree.contains(path) ? excerpt(tree.at(path)) : "absent";
    };
    require(false, fmt::format("{}: {} was {} and is {}", rule, path, heldIn(before), heldIn(after)));
  }

  std::size_t choose(std::size_t count) {
    std::size_t number = 0;
    for (std::size_t range = 1; range < count && !choices_.empty(); range <<= 8) {
      number = number << 8 | choices_.front();
      choices_ = choices_.subspan(1);
    }
    return number % count;
  }

  template <typename Items>
  std::string oneOf(const Items& items) {
    return std::string(items[choose(std::size(items))]);
  }

  bool choosesLabelled() { return operatedNames == Names::labelled && choose(2) == 0; }
  std::string likelyName() { return choosesLabelled() ? oneOf(likelyLabelled) : oneOf(likelyNames); }
  std::string likelyText() { return choosesLabelled() ? oneOf(likelyRespelt) : oneOf(likelyTexts); }

  std::string firstAt(const std::string& path) const { return first_.contains(path) ? first_.at(path) : ""; }

  // Most often one near the last, since faults come from calls that meet.
  std::string anyPath() {
    const std::size_t way = choose(8);
    if (way < 2 && !recent_.empty())
      return recent_[recent_.size() - 1 - choose(std::min<std::size_t>(recent_.size(), 4))];
    std::string path = oneOf(paths_);
    if (way == 2 && !recent_.empty()) path = joinPath(parentPath(recent_.back()), likelyName());
    if (way == 3) path = joinPath(firstAt(path) == "/" ? path : parentPath(path), likelyName());
    return recent_.emplace_back(path);
  }

  std::string anyText(const std::string& path) {
    const std::size_t way = choose(8);
    if (way < 2) return likelyText();
    const std::string from = way == 2 ? oneOf(paths_) : path;
    if (!first_.contains(from) && client_.find(from) != 0 && client_.kindOf(from) == Kind::value)
      first_[from] = client_.read(from);
    std::string text = way == 3 && shown_.contains(from) ? shown_[from] : firstAt(from);
    if (text.starts_with("-> ")) text.erase(0, 3);
    if (way < 6) return text;
    const std::size_t at = choose(text.size() + 1);
    return way == 6 ? text.erase(at, choose(40)) : text.insert(at, likelyText());
  }

  void look() {
    const std::vector<std::string> stale = client_.stalePaths();
    require(stale.empty(), "the kernel is told of each change: " + (stale.empty() ? "" : stale.front()));
    require(client_.log.find("cannot bring") == std::string::npos &&
                client_.log.find("cannot be made again") == std::string::npos,
            client_.log);
    shown_ = client_.tree();
    for (const auto& [path, content] : shown_) {
      if (first_.emplace(path, content).second && !path.starts_with("versions/")) paths_.push_back(path);
    }
    if (isForgetful_) client_.forgetAll();
  }

  // Makes one system call. A failure may change only the file `own`, unless it `mayTakeBack` earlier calls.
  bool call(const std::string& what, const std::function<void()>& act, bool mayTakeBack = false,
            InodeNumber own = 0) {
    trace_ += printable(what);
    const std::size_t requests = client_.requests;
    // A refused file gives way to a folder that has come up under its name.
    const bool covers = own != 0 && holdsFolder(opened_[own]);
    // A file that was made in the place of a removed one brings that back, whenever its text is refused.
    const bool guardsDocument = own != 0 && !mayTakeBack && (covers || !made_.contains(own));
    const Tree held = guardsDocument ? heldNow() : Tree();
    bool failed = false;
    try {
      act();
    } catch (const Error& error) {
      failed = true;
      trace_ += fmt::format(" fails: {}", error.what());
      require(error.code() != EIO, "a disk that works gives no I/O error");
    }
    trace_ += '\n';
    if (client_.requests == requests) return !failed;
    Client::Tree before = std::move(shown_);
    look();
    if (!failed || mayTakeBack) return !failed;
    Client::Tree after = shown_;
    const auto isOwn = [&](const auto& entry) {
      return own != 0 && (entry.first == opened_[own] || (covers && isWithin(entry.first, opened_[own])));
    };
    for (Client::Tree* tree : {&before, &after}) std::erase_if(*tree, isOwn);
    requireSame(before, after, "a call that fails changes nothing");
    if (guardsDocument) requireSame(held, heldNow(), "a call that fails leaves the document alone");
    return false;
  }

  void callThatWorks(const std::string& what, const std::function<void()>& act) {
    require(call(what, act), what + " cannot fail");
  }

  void sync() {
    callThatWorks("sync", [&] { require(client_.sync() == 0, "saving works: " + client_.log); });
    postponed_.clear();
  }

  static Tree heldNow() { return contents(snapshot(operatedDocument->root())); }

  // A save makes a version of a space, and so changes the links to the past, and the cells that list them.
  static Tree heldWithoutPast() {
    Tree tree;
    for (const auto& [path, seen] : snapshot(operatedDocument->root())) {
      if (path.find("version") != std::string::npos) continue;
      const bool listsPast = seen.kind == Kind::folder && parentPath(path) == "cells";
      tree[path] = listsPast ? "/" : seen.content;
    }
    return tree;
  }

  static bool holdsFolder(const std::string& path) {
    const auto found = path.empty() ? std::nullopt : resolve(operatedDocument->root(), path);
    return found && found->node->kind() == Kind::folder;
  }

  bool removedLately() const { return lastRemoval_ && client_.clock.passed - *lastRemoval_ < 2s; }

  bool open(const std::string& path, Access access, bool exclusive) {
    return call(fmt::format("open {} {} {}", path, static_cast<int>(access), exclusive), [&] {
      const bool isNew = client_.find(path) == 0;
      const InodeNumber file = client_.open(path, access, exclusive);
      files_.push_back({file, access != Access::read});
      opened_[file] = path;
      if (isNew) made_.insert(file);
      if (isNew && removedLately()) replacing_.insert(file);
    });
  }

  // What is refused takes its draft's earlier closes back, and brings back the value that it was to replace.
  bool onFile(const std::string& what, const OpenFile& file, const std::function<void()>& act) {
    opened_[file.number] = client_.workspace.pathOf(file.number);
    return call(what + ' ' + opened_[file.number], act, replacing_.contains(file.number), file.number);
  }

  bool write(OpenFile& file, const std::string& text) {
    if (!file.writes || text.empty()) return true;
    const std::uint64_t offset = std::exchange(file.offset, file.offset + text.size());
    return onFile(fmt::format("write \"{}\" at {} to", text, offset), file,
                  [&] { client_.writeAt(file.number, offset, text); });
  }

  void close(const OpenFile& file, bool syncs) {
    if (file.writes && onFile(syncs ? "fsync" : "close", file,
                              [&] { syncs ? client_.fsync(file.number) : client_.close(file.number); }))
      replacing_.insert(file.number);
  }

  void release(std::size_t index) {
    const OpenFile file = files_[index];
    files_.erase(files_.begin() + static_cast<std::ptrdiff_t>(index));
    close(file, false);
    require(onFile("release", file, [&] { client_.release(file.number, file.writes); }),
            "release cannot fail");
    if (std::ranges::count(files_, file.number, &OpenFile::number) == 0) replacing_.erase(file.number);
  }

  void save(const std::string& path, const std::string& text) {
    if (!open(path, Access::overwrite, client_.find(path) == 0 && choose(2) == 0)) return;
    write(files_.back(), text);
    release(files_.size() - 1);
  }

  void remove(const std::string& path, bool withAll) {
    if (withAll && client_.find(path) != 0 && client_.kindOf(path) == Kind::folder &&
        !path.starts_with(".relicfs")) {
      const std::vector<std::string> names = client_.list(path);
      for (std::size_t i = 0; i < names.size() && names.size() < 12; ++i)
        remove(joinPath(path, names[i]), true);
    }
    if (client_.caller != 0) postponed_.insert(path);
    if (call("remove " + path, [&] { client_.removeOne(path); }, removedLately()))
      lastRemoval_ = client_.clock.passed;
  }

  void rename(const std::string& path, const std::string& newPath) {
    if (!call(fmt::format("rename {} {}", path, newPath), [&] { client_.rename(path, newPath); })) return;
    lastRemoval_ = client_.clock.passed;
    made_.insert(client_.find(newPath));
  }

  // A restorer's new link may carry out its removal of an old one, whether or not it is then refused.
  void link(const std::string& path) {
    const std::string old = firstAt(path);
    const std::string target = old.starts_with("-> ") && choose(2) == 0
                                   ? old.substr(3)
                                   : relativePath(parentPath(path), oneOf(paths_));
    if (call(
            fmt::format("link {} -> {}", path, target), [&] { client_.makeLink(path, target); },
            client_.caller != 0))
      made_.insert(client_.find(path));
  }

  void stepOnFile() {
    if (files_.empty()) return;
    const std::size_t index = choose(files_.size());
    OpenFile& file = files_[index];
    const std::size_t way = choose(6);
    if (way < 2) write(file, anyText(opened_[file.number]));
    if (way == 2 || way == 3) close(file, way == 3);
    if (way == 4 && file.writes) {
      file.offset = choose(2) * choose(20);
      onFile(fmt::format("truncate to {}", file.offset), file,
             [&] { client_.truncate(file.number, file.offset); });
    }
    if (way == 5) release(index);
  }

  void stepInTime() {
    const std::size_t way = choose(6);
    const auto time = std::array<Duration, 4>{100ms, 1s, 3s, 70s}.at(way % 4);
    if (way < 4) callThatWorks(fmt::format("wait {} ms", time / 1ms), [&] { client_.wait(time); });
    if (way == 4) sync();
    if (way == 5) callThatWorks("forget", [&] { client_.forgetAll(); });
  }

  // Empties or removes an entry of the document, perhaps waits, and puts back what it held.
  void takeAndPutBack(const std::string& path) {
    if (!files_.empty() || isViewed_ || client_.caller != 0 || isForgetful_) return;
    // A restorer's removal would otherwise be carried out in between.
    if (!postponed_.empty()) sync();
    const auto held = shown_.find(path);
    if (held == shown_.end() || held->second == "/" || made_.contains(client_.find(path))) return;
    const std::string content = held->second;
    const bool isLink = client_.kindOf(path) == Kind::link;
    const Tree before = heldWithoutPast();
    const std::size_t logged = client_.log.size();
    isLink || choose(2) == 0 ? remove(path, false) : save(path, "");
    if (choose(2) == 0) sync();
    isLink ? void(call("put back " + path, [&] { client_.makeLink(path, content.substr(3)); }))
           : save(path, content);
    // A link that is put back also undoes what was last saved in its place.
    if (client_.log.find("was put back", logged) != std::string::npos) return;
    requireSame(before, heldWithoutPast(), "what is put back leaves the document as it was");
  }

  void step() {
    const std::size_t way = choose(18);
    if (way == 0) return stepInTime();
    if (way < 3) return stepOnFile();
    // The first process is always there.
    if (way == 3) return void(trace_ += fmt::format("caller {}\n", client_.caller = 1 - client_.caller));
    const std::string path = anyPath();
    if (way == 4 && files_.size() < 4) open(path, static_cast<Access>(choose(3)), false);
    if (way == 5) save(path, "");
    if (way == 6 || way == 7) save(path, anyText(path));
    if (way == 8 || way == 9) remove(path, way == 9);
    if (way == 10) rename(path, anyPath());
    if (way == 11) call("mkdir " + path, [&] { client_.makeFolder(path); });
    if (way == 12 || way == 13) {
      if (client_.find(path) != 0) remove(path, false);
      way == 12 ? link(path) : save(path, anyText(path));
    }
    if (way >= 16) return takeAndPutBack(path);
    if (way >= 14) {
      const std::string other = way == 14 ? path + ".tmp" : path + '~';
      if (way == 15) rename(path, other);
      save(way == 14 ? other : path, anyText(path));
      way == 14 ? rename(other, path) : remove(other, false);
    }
  }

  // A file may hold the same "/" that stands for a folder.
  bool showsFolder(const std::string& path) {
    return shown_.contains(path) && client_.kindOf(path) == Kind::folder;
  }

  // Such a file shows its draft.
  bool isBeingWritten(const std::string& path) {
    const InodeNumber number = client_.find(path);
    return std::ranges::any_of(files_,
                               [&](const OpenFile& file) { return file.writes && file.number == number; });
  }

  void compareWithDocument() {
    const Snapshot held = snapshot(operatedDocument->root());
    for (const auto& [path, content] : isViewed_ ? Client::Tree() : shown_) {
      const auto seen = held.find(path);
      const bool agrees = seen != held.end() && (seen->second.kind == Kind::folder
                                                     ? "/"
                                                     : (seen->second.kind == Kind::link ? "-> " : "") +
                                                           seen->second.content) == content;
      require(agrees || made_.contains(client_.find(path)) || isBeingWritten(path),
              "only a file that was made here can be scratch: " + path);
    }
    for (const auto& [path, seen] : isViewed_ ? Snapshot() : held) {
      require(path.empty() || shown_.contains(path) || postponed_.contains(path) ||
                  !showsFolder(parentPath(path)) ||
                  resolve(operatedDocument->root(), parentPath(path))
                      ->node->asFolder()
                      ->find(baseName(path))
                      ->traits()
                      .permanent,
              "only an entry that must exist can be hidden: " + path);
    }
  }

  void compareWithSource() {
    Source source(disk_, samples_.source());
    const std::unique_ptr<Document> saved = operatedFormat->open(source, {});
    const std::string text = operatedDocument->view(textView)->read();
    const std::string savedText = saved->view(textView)->read();
    require(text == savedText || meaningOf(*plainDocument) == meaningOf(*saved),
            fmt::format("the saved source has the mount's text:\n{}\nis now\n{}", text, savedText));
    const std::multiset<std::string> before = textsOf(snapshot(plainDocument->root()));
    const std::multiset<std::string> after = textsOf(snapshot(saved->root()));
    const auto [was, is] = std::ranges::mismatch(before, after);
    if (was != before.end() || is != after.end()) {
      require(false, fmt::format("the saved source shows what the mount did: \"{}\" is now \"{}\"",
                                 was != before.end() ? *was : "", is != after.end() ? *is : ""));
    }
  }

  std::span<const unsigned char> choices_;
  QuickDisk disk_;
  Samples samples_;
  Format watched_;
  bool isViewed_ = false;
  // Whether the kernel is so short of memory that it keeps only what is open.
  bool isForgetful_ = false;
  // A source can be compared only when it is saved. The other series let unsaved edits meet.
  bool savesEachStep_ = false;
  Client client_;
  std::string trace_;
  Client::Tree shown_;
  // Each path that there has been, and what it first held.
  std::vector<std::string> paths_;
  Client::Tree first_;
  std::vector<std::string> recent_;
  std::vector<OpenFile> files_;
  std::map<InodeNumber, std::string> opened_;
  std::set<InodeNumber> made_;
  std::set<InodeNumber> replacing_;
  // What a restorer removes may be only hidden until the next sync.
  std::set<std::string> postponed_;
  std::optional<Duration> lastRemoval_;
};

}  // namespace

void runOperations(std::string_view sample, std::span<const unsigned char> choices, Names names) {
  operatedNames = names;
  Operations operations(sample, choices);
  try {
    operations.run();
  } catch (const std::exception& error) {
    throw std::logic_error(fmt::format("{}\non {}, after:\n{}", error.what(), sample, operations.trace()));
  }
}

}  // namespace relicfs::test
