// Names and writes the hidden files that exist only while a source is being written.
#pragma once

#include <functional>

#include "relicfs/store/disk.h"
#include "relicfs/store/save_plan.h"

namespace relicfs {

// A hidden name beside `path` for a file that exists only during a save.
std::string sidePath(const std::string& path, std::string_view suffix);
constexpr std::string_view stagedSuffix = ".relicfs-new";
constexpr std::string_view journalSuffix = ".relicfs-journal";
constexpr std::string_view lockSuffix = ".relicfs-lock";
// The start of a file that tries out a name.
constexpr std::string_view trialPrefix = ".relicfs-try.";
// Where a source's journal or lock is: beside a file, or inside a folder.
std::string companionPath(const std::string& source, bool isFolder, std::string_view suffix);

// Where a file's replacement waits during a save that has that journal. Two sources may share a file, so the
// name says whose it is.
std::string stagedPath(const std::string& path, const std::string& journalPath);
// Writes and syncs a change's content at `path`, with the identity of `model` if that is open. A shared
// file system hears late of a close, so `model` is closed before the wait for the disk.
void stage(Disk& disk, const std::string& path, const FileChange& change, Descriptor model, mode_t mode);

// CRC-32, as eight hexadecimal digits.
std::string checksum(std::string_view bytes);

// Runs a clean-up whose failure would only hide the failure that it follows. False if it failed.
bool tidyUp(const std::function<void()>& cleanUp);

}  // namespace relicfs
