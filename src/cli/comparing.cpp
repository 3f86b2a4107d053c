// Carries out `relicfs diff`, which compares two versions of a source, or two sources.
#include <unistd.h>

#include <cstdlib>

#include "commands.h"
#include "known_sources.h"
#include "options.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/compare/lines.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

// One of the two that are compared.
struct Compared {
  std::string name;
  std::string when;
  OpenVersion opened;
};

class DifferencePrinter {
 public:
  DifferencePrinter(const Compared& before, const Compared& after) : before_(before), after_(after) {}

  // False if there is nothing to print.
  bool print() {
    const Format& format = *before_.opened.format;
    if (!format.comparesAll) {
      unifiedDifference(
          before_.opened.text(), after_.opened.text(), [this](char mark, std::string_view rest) {
            const char* colour = mark == '-' ? red : mark == '+' ? green : mark == '@' ? cyan : "";
            putLine(painted(colour, mark + safe(rest)));
          });
    }
    bool needsHeading = !format.comparesAll;
    const auto putDifference = [&](const Difference& difference) {
      if (std::exchange(needsHeading, false)) putLine(painted(bold, "Not shown in the text:"));
      putLine(fmt::format("{}: {} -> {}", printable(difference.place),
                          painted(red, difference.before.value_or("none")),
                          painted(green, difference.after.value_or("none"))));
    };
    if (format.compare != nullptr)
      format.compare(*before_.opened.document, *after_.opened.document, putDifference);
    return hasBegun_;
  }

  void putLine(const std::string& line) {
    if (!std::exchange(hasBegun_, true)) {
      for (const auto& [marks, side] : {std::pair("---", &before_), std::pair("+++", &after_)})
        put(painted(bold, fmt::format("{} {}\t{}", marks, printable(side->name), side->when)) + '\n');
    }
    put(line + '\n');
  }

 private:
  static constexpr const char* bold = "1";
  static constexpr const char* red = "31";
  static constexpr const char* green = "32";
  static constexpr const char* cyan = "36";

  static bool isSet(const char* variable, std::string_view to = {}) {
    const char* value = std::getenv(variable);
    return value != nullptr && (to.empty() ? *value != '\0' : value == to);
  }

  std::string painted(std::string_view colour, const std::string& text) const {
    return hasColour_ && !colour.empty() ? fmt::format("\033[{}m{}\033[m", colour, text) : text;
  }

  // Only a terminal needs protecting, and `patch` needs the bytes.
  std::string safe(std::string_view line) const {
    if (!isTerminal_) return std::string(line);
    std::string text;
    for (; line.find('\t') != std::string_view::npos; text += '\t') text += printable(takeUntil(line, '\t'));
    return text + printable(line);
  }

  const Compared& before_;
  const Compared& after_;
  bool isTerminal_ = ::isatty(STDOUT_FILENO) != 0;
  bool hasColour_ = isTerminal_ && !isSet("NO_COLOR") && !isSet("TERM", "dumb");
  bool hasBegun_ = false;
};

Compared comparedVersion(const KnownSources& known, const Versions& versions, const Version& version) {
  return {
      known.shown(known.path()), describe(version),
      refusingAt<Damaged>(fmt::format("version {}", version.number), [&] { return versions.open(version); })};
}

Compared comparedPresent(const KnownSources& known, const Versions& versions) {
  if (versions.standing() == Versions::Standing::gone) {
    versions.requireAny();
    throw Error(ENOENT, "it is gone; name two of its versions, or bring it back with relicfs restore");
  }
  if (known.isCovered(known.path())) {
    versions.requireAny();
    return comparedVersion(known, versions, versions.all().back());
  }
  const bool isLatest = versions.standing() == Versions::Standing::latest && !versions.all().empty();
  return {known.shown(known.path()), isLatest ? describe(versions.all().back()) : "as it is now",
          versions.openPresent()};
}

Versions versionsToCompare(KnownSources& known) {
  if (known.isFolder())
    throw Error(EISDIR, "{} is a folder of files; name one of them", known.shown(known.path()));
  return known.versionsOf(known.path());
}

// `storedAlike` is false if their bytes are known to differ.
void compare(const Compared& before, const Compared& after, bool storedAlike = true) {
  if (before.opened.format != after.opened.format) {
    throw Error(EINVAL, "its format is {}, and that of {} is {}", before.opened.format->name, after.name,
                after.opened.format->name);
  }
  DifferencePrinter printer(before, after);
  if (printer.print()) return;
  if (!storedAlike ||
      !sameBytes(piecesOf(before.opened.inputs->source()), piecesOf(after.opened.inputs->source())))
    printer.putLine("They hold the same, and differ only in how it is stored.");
}

}  // namespace

int runDiff(const Arguments& arguments) {
  const Settings settings = parseOptions(arguments.options, Purpose::reading).settings;
  if (settings.at || settings.view != nullptr) throw UsageError("diff has neither at= nor view=");
  ReadingWishes wishes{settings.format, settings.open};
  wishes.options.labels = false;
  const std::vector<std::string>& words = arguments.versions;
  if (words.size() > 2) throw UsageError("diff takes at most two versions; put a date with spaces in quotes");
  const bool namesOther =
      words.size() == 1 && !parseVersionName(words.front(), Clock().now()) &&
      (::access(words.front().c_str(), F_OK) == 0 || words.front().find('/') != std::string::npos);
  std::vector<VersionName> names;
  for (const std::string& word : namesOther ? std::vector<std::string>() : words)
    names.push_back(versionNamed(word));
  KnownSources known(arguments.source, wishes);
  const Versions versions = versionsToCompare(known);
  if (namesOther) {
    KnownSources other(words.front(), wishes);
    const Compared before = comparedPresent(known, versions);
    compare(before, refusingAt<Damaged>(words.front(),
                                        [&] { return comparedPresent(other, versionsToCompare(other)); }));
    return exitFine;
  }
  const Version& first = names.empty() ? versions.previous() : versions.named(names.front());
  const Compared before = comparedVersion(known, versions, first);
  if (names.size() < 2) {
    compare(before, comparedPresent(known, versions));
  } else {
    const Version& second = versions.named(names.back());
    compare(before, comparedVersion(known, versions, second), first.digest == second.digest);
  }
  return exitFine;
}

}  // namespace relicfs::cli
