// The history under faults at every call of a save and of a restore, and earlier texts that no save has seen.
#include <gmock/gmock.h>
#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixture.h"
#include "relicfs/store/new_files.h"
#include "test_disk.h"

namespace relicfs::test {
namespace {

// Runs before each call by which SQLite writes. If it throws, that call meets a full disk.
std::function<void(bool isSync)> beforeHistoryCall;

bool historyCallFails(bool isSync) {
  try {
    if (beforeHistoryCall) beforeHistoryCall(isSync);
    return false;
  } catch (const std::system_error&) {
    errno = ENOSPC;
    return true;
  }
}

void watchHistoryCalls() {
  sqlite3_vfs* system = sqlite3_vfs_find("unix");
  const auto replace = [system](const char* name, auto* call) {
    ASSERT_EQ(system->xSetSystemCall(system, name, reinterpret_cast<sqlite3_syscall_ptr>(call)), SQLITE_OK);
  };
  for (const char* name : {"pwrite", "pwrite64"}) {
    replace(
        name, +[](int file, const void* bytes, std::size_t length, off_t offset) -> ssize_t {
          return historyCallFails(false) ? -1 : ::pwrite(file, bytes, length, offset);
        });
  }
  replace(
      "write", +[](int file, const void* bytes, std::size_t length) -> ssize_t {
        return historyCallFails(false) ? -1 : ::write(file, bytes, length);
      });
  replace(
      "ftruncate",
      +[](int file, off_t size) { return historyCallFails(false) ? -1 : ::ftruncate(file, size); });
}

// A sample, and what to cut out of its text so that more goes than the text shows.
struct Versioned {
  const char* format;
  const char* sample;
  std::string_view from;
  std::string_view until;
};

void PrintTo(const Versioned& subject, std::ostream* out) { *out << subject.format; }

class Versioning : public testing::TestWithParam<Versioned> {
 protected:
  static constexpr const char* whole = ".relicfs/document.txt";
  using Files = TestDisk::State;

  void TearDown() override { beforeHistoryCall = nullptr; }

  static std::string cut(std::string text) {
    const std::size_t start = text.find(GetParam().from);
    return text.erase(start, text.find(GetParam().until, start) - start);
  }

  static void editTree(Client& client, const std::string& text) {
    client.write(std::ranges::find(formatSamples(), GetParam().format, &FormatSample::format)->text, text);
  }

  static Files filesIn(const std::string& folder) {
    Files files;
    for (const FolderEntry& entry : Disk().list(folder)) {
      if (!isSaveFileName(entry.name)) files[entry.name] = readFile(joinPath(folder, entry.name));
    }
    return files;
  }

  Files files() const { return filesIn(parentPath(samples_.source())); }

  // The files of each version, as `log` would list them.
  std::vector<Files> versions() const {
    Disk disk;
    History history(disk, samples_.settings().stateRoot);
    Versions known(disk, history, samples_.source(), {});
    known.lookAtDisk();
    std::vector<Files> all;
    for (const Version& version : known.all()) {
      Files& each = all.emplace_back();
      for (const ImageFile& file : history.imageOf(samples_.source(), version.number).files)
        each[baseName(file.path)] = joinPieces(file.content);
    }
    return all;
  }

  // Makes two versions. Returns a way to come back to this state of the source and the history.
  std::function<void()> beginHistory() {
    {
      Client client(quick_, samples_.settings());
      editTree(client, "second\n");
      client.sync();
    }
    watchHistoryCalls();
    const std::string history = joinPath(samples_.settings().stateRoot, "history");
    return [history, folder = parentPath(samples_.source()), own = files(), kept = filesIn(history)] {
      TestDisk::restore(folder, own);
      Disk().removeTree(parentPath(history));
      TestDisk::restore(history, kept);
    };
  }

  // Saves a third version, or restores the first. `fault` runs before every call. False if it fails.
  bool change(bool restores, const std::function<void()>& fault) {
    TestDisk disk(samples_.files());
    const auto arm = [&] {
      disk.beforeCall = fault;
      beforeHistoryCall = [fault](bool /*isSync*/) { fault(); };
    };
    bool worked = false;
    if (restores) {
      History history(disk, samples_.settings().stateRoot);
      WriteLock lock(disk);
      arm();
      try {
        worked = Versions(disk, history, samples_.source(), {}).restore(1, lock, Clock()).has_value();
      } catch (const std::runtime_error&) {
        worked = false;
      }
      disk.beforeCall = nullptr;
    } else {
      Client client(disk, samples_.settings());
      client.write(whole, cut(client.read(whole)));
      arm();
      worked = client.sync() == 0;
      disk.beforeCall = nullptr;
      log_ = client.log;
    }
    beforeHistoryCall = nullptr;
    return worked;
  }

  // The source is one of the two states, the earlier versions stand, and the next save continues them.
  void expectSound(const std::vector<Files>& earlier, const Files& after, bool mayLackVersion) {
    std::vector<Files> found = versions();
    Client client(quick_, samples_.settings());
    const Files now = files();
    ASSERT_THAT(now, testing::AnyOf(earlier.back(), after));
    std::vector<Files> meant = earlier;
    if (now == after) meant.push_back(after);
    ASSERT_TRUE(found == meant || (mayLackVersion && found == earlier)) << found.size();
    client.write(whole, withOtherWord(client.read(whole)));
    ASSERT_EQ(client.sync(), 0);
    meant.push_back(files());
    ASSERT_TRUE(versions() == meant);
  }

  static std::string withOtherWord(std::string text) {
    for (const std::string_view word : {"Print the", "North", "cold", "Kestrel"}) {
      if (const std::size_t at = text.find(word); at != std::string::npos) return text.insert(at, "Very ");
    }
    return {};
  }

  QuickDisk quick_;
  Samples samples_{GetParam().sample};
  std::string log_;
};

// A restore does not depend on the format beyond the number of its files.
class VersioningFaults : public Versioning {};

TEST_P(VersioningFaults, AKillAtAnyCallLeavesTheSourceWholeAndEveryVersionReadable) {
  const auto rewind = beginHistory();
  const std::vector<Files> earlier = versions();
  for (const bool restores : {false, true}) {
    std::size_t calls = 0;
    rewind();
    ASSERT_TRUE(change(restores, [&] { ++calls; }));
    const Files after = files();
    ASSERT_GT(calls, 30U);
    for (std::size_t fatal = 1; fatal <= calls; ++fatal) {
      SCOPED_TRACE(fmt::format("call {}, restores: {}", fatal, restores));
      rewind();
      if (const pid_t child = ::fork(); child != 0) {
        ::waitpid(child, nullptr, 0);
      } else {
        change(restores, [left = fatal, count = std::make_shared<std::size_t>()] {
          if (++*count == left) ::_exit(0);
        });
        ::_exit(0);
      }
      ASSERT_NO_FATAL_FAILURE(expectSound(earlier, after, false));
    }
  }
}

TEST_P(VersioningFaults, AFullDiskAtAnyCallDoesTheSame) {
  const auto rewind = beginHistory();
  const std::vector<Files> earlier = versions();
  for (const auto& [restores, lasting] :
       {std::pair(false, false), {false, true}, {true, false}, {true, true}}) {
    std::size_t calls = 0;
    rewind();
    ASSERT_TRUE(change(restores, [&] { ++calls; }));
    const Files after = files();
    for (std::size_t failing = 1; failing <= calls; ++failing) {
      SCOPED_TRACE(fmt::format("call {}, restores: {}, lasting: {}", failing, restores, lasting));
      rewind();
      const bool worked = change(restores, [&, isLasting = lasting, count = std::make_shared<std::size_t>()] {
        ++*count;
        if (*count == failing || (isLasting && *count > failing))
          throw std::system_error(ENOSPC, std::generic_category());
      });
      if (worked) {
        ASSERT_EQ(files(), after);
      }
      const bool saidSo = restores || log_.find("cannot keep a version") != std::string::npos;
      ASSERT_NO_FATAL_FAILURE(expectSound(earlier, after, saidSo));
    }
  }
}

TEST_P(Versioning, AVersionIsDurableBeforeTheSourceIsReplaced) {
  beginHistory();
  const Files before = files();
  Client client(quick_, samples_.settings());
  client.write(whole, cut(client.read(whole)));
  bool isSynced = false;
  beforeHistoryCall = [&](bool isSync) {
    if (files() == before) isSynced = isSync;
  };
  ASSERT_EQ(client.sync(), 0);
  EXPECT_TRUE(isSynced);
  EXPECT_EQ(versions().size(), 3U);
}

TEST_P(Versioning, AnInverseBeforeAnySaveWritesNothing) {
  const Files before = files();
  Client client(quick_, samples_.settings());
  const Client::Tree tree = client.tree();
  const std::string text = client.read(whole);
  client.write(whole, cut(text));
  client.tree();
  client.write(whole, text);
  EXPECT_THAT(client.stalePaths(), testing::IsEmpty());
  EXPECT_EQ(client.tree(), tree);
  ASSERT_EQ(client.sync(), 0);
  EXPECT_EQ(files(), before);
  EXPECT_THAT(versions(), testing::IsEmpty());
}

TEST_P(Versioning, AnInverseGivesAStateThatWasNeverSaved) {
  for (const bool byTree : {false, true}) {
    for (const bool savesBetween : {false, true}) {
      const auto filesAfter = [&](bool detours) {
        const Samples samples(GetParam().sample);
        Client client(quick_, samples.settings());
        byTree ? editTree(client, "never saved\n") : client.write(whole, withOtherWord(client.read(whole)));
        const std::string text = client.read(whole);
        if (detours) {
          client.write(whole, cut(text));
          if (savesBetween) client.sync();
          client.write(whole, withOtherWord(cut(text)));
          client.write(whole, text);
        }
        EXPECT_EQ(client.sync(), 0);
        return filesIn(parentPath(samples.source()));
      };
      EXPECT_EQ(filesAfter(true), filesAfter(false)) << byTree << savesBetween;
    }
  }
}

TEST_P(Versioning, ARefusalTakesBackWhatAnEarlierCloseBroughtBack) {
  Client client(quick_, samples_.settings());
  const std::string text = client.read(whole);
  client.write(whole, cut(text));
  ASSERT_EQ(client.sync(), 0);
  const Files before = files();
  const InodeNumber file = client.open(whole);
  client.writeAt(file, 0, text);
  client.close(file);
  EXPECT_ANY_THROW(client.truncate(file, 0); client.writeAt(file, 0, "\xC3\xA9 \xFF\xFE \xE2\x82");
                   client.close(file));
  client.release(file);
  ASSERT_EQ(client.sync(), 0);
  EXPECT_EQ(files(), before);
}

const Versioned versioned[] = {{"tioga", "harbour.tioga", "Harbour", "Lights"},
                               {"xpat", "lighthouse/lighthouse.dd", "<P>The <SHIP>", "</ENTRY>"},
                               {"golded", "toolbar.gadgets", "\t\t700 action", "\t\t700 action \"Print"},
                               {"aqua", "observatory.sd", "telescopes:", "filters.list"}};

const auto nameOfFormat = [](const auto& subject) { return subject.param.format; };
INSTANTIATE_TEST_SUITE_P(EachFormat, Versioning, testing::ValuesIn(versioned), nameOfFormat);
INSTANTIATE_TEST_SUITE_P(OneFileAndSeveral, VersioningFaults, testing::Values(versioned[0], versioned[1]),
                         nameOfFormat);

}  // namespace
}  // namespace relicfs::test

// SQLite syncs by this call and relicfs by another. No test of the workspace waits for the device.
extern "C" int fdatasync(int /*file*/) { return relicfs::test::historyCallFails(true) ? -1 : 0; }
