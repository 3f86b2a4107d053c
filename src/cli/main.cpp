// The program's start: the table of commands, --help, and the one place where a failure becomes a message.
#include <fcntl.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>

#include "commands.h"
#include "relicfs/formats/table.h"
#include "relicfs/workspace/failure.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

struct Command {
  const char* name;
  // As in the help. The words in capitals, and the flags, say what it takes.
  const char* operands;
  const char* summary;
  // What it could not do, for a message.
  const char* action;
  int (*run)(const Arguments&);
};

constexpr Command commands[] = {
    {"mount", "SOURCE [MOUNTPOINT] [-f] [-o]", "show SOURCE as folders and text files", "mount", runMount},
    {"open", "SOURCE [MOUNTPOINT] [-f] [-o]", "mount with names that say what they hold; start here", "open",
     runOpen},
    {"sync", "MOUNTPOINT", "wait until every edit is in the source", "sync", runSync},
    {"unmount", "MOUNTPOINT", "sync, unmount, and list refused edits", "unmount", runUnmount},
    {"check", "[--json] SOURCE... [-o]", "say what sources hold, and whether they are sound", "check",
     runCheck},
    {"cat", "SOURCE [PATH] [-o]", "print the document as text, or one file of its tree", "read", runCat},
    {"edit", "SOURCE [PATH] [-o]", "edit that text or file in $VISUAL or $EDITOR, without a mount", "edit",
     runEdit},
    {"log", "[--json] SOURCE|FOLDER", "list the versions that saves have made", "list the versions of",
     runLog},
    {"diff", "SOURCE [VERSION|OTHER] [VERSION] [-o]",
     "show the last change, or compare two versions or two sources", "compare", runDiff},
    {"restore", "SOURCE|FOLDER [VERSION]", "take back the last change, or bring back a version", "restore",
     runRestore},
    {"forget", "SOURCE|FOLDER [--before DATE]", "remove versions from the history, for good", "forget",
     runForget},
    {"dump", "[--json] SOURCE [-o]", "print the whole tree, a line for each file", "dump", runDump},
    {"unpack", "SOURCE DIR [-o]", "write the tree, or with view= the documents, as real files", "unpack",
     runUnpack},
    {"pack", "FORMAT DIR|FILE SOURCE [-o]", "make a source from such a tree, or from a text", "pack",
     runPack},
    {"new", "FORMAT SOURCE", "make an empty source", "make", runNew},
};

// These words have always meant a command. Any other may be the name of a source that a script mounts.
constexpr std::string_view reservedWords[] = {"mount", "sync", "unmount", "check", "cat",
                                              "edit",  "dump", "unpack",  "pack",  "new"};

std::string usageOf(const Command& command) {
  std::string operands = command.operands;
  if (operands.ends_with("[-o]")) operands.insert(operands.size() - 1, " OPTION,...");
  return fmt::format("relicfs {} {}", command.name == std::string_view("mount") ? "[mount]" : command.name,
                     operands);
}

// completions/fill.awk reads this too, and goes by its layout.
std::string helpText() {
  std::string text =
      "Mounts old structured files as folders and text files, and saves edits in their own "
      "format.\n\nUsage:\n";
  for (const Command& command : commands)
    text += fmt::format("  {}\n      {}\n", usageOf(command), command.summary);
  std::string viewLines;
  for (const View* view : views()) viewLines += fmt::format("    {:<13}{}\n", view->name, view->summary);
  return text + fmt::format(R"(  relicfs --help | --version

SOURCE is a file, a ZigZag space, or a folder of them. Without MOUNTPOINT, mount makes ./SOURCE.d.
-f stays in the foreground. FORMAT is one of {}.
VERSION is a number or a date, such as 3, 2026-12-24, '2026-12-24 15:30' or '10 minutes ago'.
cat, dump and check take - for a source on standard input, and pack takes it for a text.

Options after -o:
  ro             never write
  labels         let names say what they hold, as open does
  view=VIEW      show one of these views in place of the tree
{}  outline        the same as view=outline
  backup         keep the source as it was in SOURCE~
  output=PATH    save there, and leave SOURCE alone
  format=FORMAT  read SOURCE as that, whatever it looks like
  at=VERSION     show the source as it was, read-only
  nohistory      keep no versions of what is saved
  text=FILE      the text that an XPAT region file points into
  base=DIR       where an XPAT dictionary's files are now
  allow_other    let other users in
  and the usual ones of mount(8) and FUSE

Exit status: 0 fine; 1 damaged input, a failed save or a refused edit; 2 wrong usage. See relicfs(1).
)",
                            formatNames(), viewLines);
}

void declare(const Command& command, CLI::App& parser, Arguments& arguments) {
  parser.set_help_flag();
  for (const std::string& word : CLI::detail::split(command.operands, ' ')) {
    if (word == "[-f]") {
      parser.add_flag("-f,--foreground", arguments.foreground);
    } else if (word == "[--json]") {
      parser.add_flag("--json", arguments.json);
    } else if (word == "[-o]") {
      parser.add_option("-o", arguments.options)->allow_extra_args(false);
    } else if (word == "[--before") {
      parser.add_option("--before", arguments.before);
    } else if (word.starts_with("[VERSION")) {
      if (parser.get_option_no_throw("VERSION") == nullptr) parser.add_option("VERSION", arguments.versions);
    } else if (word == "DATE]") {
      continue;
    } else if (word == "SOURCE...") {
      parser.add_option("SOURCE", arguments.sources)->required();
    } else if (word.starts_with('[')) {
      parser.add_option(word.substr(1, word.size() - 2), arguments.place);
    } else {
      parser
          .add_option(word.substr(0, word.find('|')), word.starts_with("SOURCE") ? arguments.source
                                                      : word == "FORMAT"         ? arguments.format
                                                                                 : arguments.place)
          ->required();
    }
  }
}

Arguments parseArguments(const Command& command, std::vector<std::string> words) {
  Arguments arguments;
  CLI::App parser;
  declare(command, parser, arguments);
  std::ranges::reverse(words);
  parser.parse(words);
  return arguments;
}

// Whether a line that starts with a command's name is one that mounted a source before there was that
// command.
bool meansMount(const std::vector<std::string>& words) {
  if (std::ranges::count(reservedWords, words.front()) != 0) return false;
  try {
    return fitsMount(parseArguments(commands[0], words));
  } catch (const CLI::ParseError&) {
    return false;
  }
}

// `advice` follows the cause of a failure.
int runCommand(const Command& command, std::vector<std::string> words, std::string_view advice = {}) {
  Arguments arguments;
  try {
    arguments = parseArguments(command, std::move(words));
    const int status = command.run(arguments);
    flushOutput();
    return status;
  } catch (const CLI::ParseError& error) {
    complain(fmt::format("{}; usage: {}", error.what(), usageOf(command)));
    return exitUsage;
  } catch (const UsageError& error) {
    complain(fmt::format("{}; see relicfs --help", error.what()));
    return exitUsage;
  } catch (...) {
    const std::string& object = arguments.source.empty() ? arguments.place : arguments.source;
    complain(fmt::format("cannot {}{}{}: {}{}", command.action, object.empty() ? "" : " ", object,
                         currentError().what(), advice));
    return exitFailure;
  }
}

int runProgram(std::vector<std::string> words) {
  const auto flags = std::ranges::subrange(words.begin(), std::ranges::find(words, "--"));
  const auto hasFlag = [&](std::string_view flag) { return std::ranges::find(flags, flag) != flags.end(); };
  if (words.empty()) {
    std::fputs(helpText().c_str(), stderr);
    return exitUsage;
  }
  if (hasFlag("--help") || hasFlag("-h") || hasFlag("--version") || hasFlag("-V")) {
    put(hasFlag("--help") || hasFlag("-h") ? helpText() : "relicfs " RELICFS_VERSION "\n");
    return exitFine;
  }
  if (words.front() == "umount") words.front() = "unmount";
  const auto* command =
      std::ranges::find_if(commands, [&](const Command& each) { return words.front() == each.name; });
  if (command != std::end(commands) && !meansMount(words))
    return runCommand(*command, {words.begin() + 1, words.end()});
  const bool isMistyped =
      words.front().find_first_of("-./") == std::string::npos && ::access(words.front().c_str(), F_OK) != 0;
  return runCommand(commands[0], std::move(words),
                    isMistyped ? "; nor is it a command (see relicfs --help)" : "");
}

}  // namespace
}  // namespace relicfs::cli

int main(int count, char** words) {
  // A standard stream that is closed would give its number to a source's file.
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
  // If this is ignored, as some callers leave it, no child's exit status can be had.
  std::signal(SIGCHLD, SIG_DFL);
  try {
    return relicfs::cli::runProgram({words + 1, words + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "relicfs: %s\n", error.what());
    return relicfs::cli::exitFailure;
  }
}
