#pragma once

#include "relicfs/workspace/editor.h"
#include "relicfs/workspace/watcher.h"

namespace relicfs {

// Open files and their drafts: when text that is being written counts, and what happens if it is refused.
class Files {
 public:
  Files(Surroundings& around, InodeTable& inodes, ShownTree& view, Refresher& refresher, Editor& editor,
        Keeper& keeper, Watcher& watcher)
      : around_(around),
        inodes_(inodes),
        view_(view),
        refresher_(refresher),
        editor_(editor),
        keeper_(keeper),
        watcher_(watcher) {}

  struct Opened {
    // Whether what the kernel has cached is good.
    bool keepPages = true;
    // Whether to give it the file's content now. No read can be under way, so that cannot block.
    bool givePages = false;
  };

  enum class Access : std::uint8_t { read, write, overwrite };
  Opened open(Inode& file, Access access);

  enum class Placing : std::uint8_t { atOffset, atEnd, fromMapping };
  void write(Inode& file, std::uint64_t offset, std::string_view bytes, Placing placing);
  void truncate(Inode& file, std::uint64_t size);
  // An empty draft does not count at close, since a shell closes before it writes.
  void close(Inode& file) { apply(file, false); }
  void sync(Inode& file) { apply(file, true); }
  // Nobody hears of a refusal here but the log.
  void release(Inode& file, bool wasWriter);
  void setDate(Inode& inode, Time date);

  // Whether it is scratch whatever it holds.
  bool staysScratch(Inode& file) noexcept;
  // Ends the draft of a file that nobody is writing, once it has been applied or refused.
  void endDraft(Inode& file);
  // Gives an inode a copy of its text or its target, so that it can do without its node.
  void takeContent(Inode& file);
  // The same for an entry that is about to lose its name, as far as readers may still want it.
  void prepareToLose(Inode& entry);
  // Takes either back, since the entry stays.
  static void dropIdleContent(Inode& entry);
  // Stores a scratch file or link if its name belongs, or has it wait. Throws if it is refused.
  void offer(Inode& scratch);
  // Makes a file whose bytes have just been stored under its name part of the document.
  void join(Inode& stored, Undo undo);
  // Tries again the scratch files that wait for another: all, or those that an edit in `folder` may help.
  void retryWaiting(const Inode* folder = nullptr);

 private:
  Draft& beginDraft(Inode& file);
  void resize(Inode& file, std::uint64_t size);
  void requireRoom(const Inode& file, std::uint64_t size) const;
  void screen(Inode& file, Draft& draft, std::uint64_t offset, std::string_view bytes);
  void apply(Inode& file, bool emptyCounts);
  void applyToValue(Inode& file);
  void takeBackLastClose(Inode& file);
  void retry(const std::pair<InodeNumber, InodeNumber>& key);
  void applied(Inode& file, const std::string& path, Undo undo);
  [[noreturn]] void refuse(Inode& file, const Error& error);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& view_;
  Refresher& refresher_;
  Editor& editor_;
  Keeper& keeper_;
  Watcher& watcher_;
  // By the numbers of the folder and of the file.
  std::set<std::pair<InodeNumber, InodeNumber>> waiting_;
  bool retrying_ = false;
};

}  // namespace relicfs
