// Prints and scans the notation in which a tree of typed objects is one text. An object is a line, after one
// tab per level. A line is made of words, strings spelt as in JSON, and the signs `=` and `:`; what they mean
// is the format's affair.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/tree/model/error.h"

namespace relicfs {

// The value of a line whose bytes follow in the lines below it.
constexpr std::string_view bytesWord = "bytes";

// Adds UTF-8 text as a string. Whatever could upset a terminal or an editor is escaped.
void appendQuoted(std::string& out, std::string_view text);
// Adds UTF-8 text as a word if it would be read back as one, and otherwise as a string.
void appendWordOrQuoted(std::string& out, std::string_view text);
// Adds bytes in hexadecimal, `width` of them in each line, after that line's tabs and `lead`.
void appendByteRows(std::string& out, std::size_t level, std::string_view bytes, std::size_t width = 16,
                    std::string_view lead = {});

// parseText, which here also takes a CR alone for a line's end. It views `bytes`, or else `respelt`.
std::string_view parseNotationText(std::string_view bytes, std::string& respelt);
// The same for the start of a file: its complete lines.
std::string parseNotationStart(std::string_view start);
// toLatin1 for a string within a line. Throws Refused.
std::string stringToLatin1(std::string_view text);

// Takes one line apart, from left to right. Spaces and tabs between its parts do not count. Whatever is
// expected and not there throws Refused.
class LineScanner {
 public:
  explicit LineScanner(std::string_view line) : rest_(line) { skip(0); }

  bool atEnd() const { return rest_.empty(); }
  // The next byte, or zero at the end.
  char peek() const { return atEnd() ? '\0' : rest_.front(); }
  // These take a sign, or a whole word, if it comes next.
  bool take(char sign);
  bool takeWord(std::string_view wanted);

  // What stands before the next space, string or sign; it may be empty.
  std::string_view word();
  // The text of the string that comes next.
  std::string quoted();
  std::string wordOrQuoted() { return peek() == '"' ? quoted() : std::string(word()); }
  // All that is left.
  std::string_view rest();
  // Adds all that is left to `bytes`, from pairs of hexadecimal digits.
  void appendBytesTo(std::string& bytes);

  void requireEnd() const;
  // Says that `wanted` should come next, and what does.
  [[noreturn]] void refuse(std::string_view wanted) const;

 private:
  void skip(std::size_t length);
  char32_t escape();

  std::string_view rest_;
};

// A refusal whose message starts with its line.
class LineRefused : public Refused {
 public:
  LineRefused(std::size_t line, std::string_view cause) : Refused("line {}: {}", line, cause), line_(line) {}

  std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

// An index of NotatedLines. The lines below another follow it.
using LineIndex = std::uint32_t;
// Stands for the whole text, and is the parent of the lines that are not indented.
constexpr LineIndex topLine = 0;
constexpr LineIndex noLine = UINT32_MAX;

// The lines of a text as a tree, without the blank ones. It views the text.
class NotatedLines {
 public:
  struct Line {
    // Without the white space around it.
    std::string_view text;
    // From 1.
    std::uint32_t number = 0;
    // One more than its indentation.
    std::uint32_t depth = 0;
    LineIndex parent = noLine;
    // The first line after it that is not below it.
    LineIndex end = 0;
  };

  // Takes spaces in place of tabs if the whole text has them. Throws LineRefused where the indentation is
  // unclear, skips a level or goes too deep.
  explicit NotatedLines(std::string_view text);

  const Line& operator[](LineIndex line) const { return lines_[line]; }
  LineIndex size() const { return static_cast<LineIndex>(lines_.size()); }
  std::size_t greatestDepth() const { return greatestDepth_; }
  bool hasChildren(LineIndex line) const { return lines_[line].end != line + 1; }
  std::vector<LineIndex> childrenOf(LineIndex line) const;

  // Runs `step`, and turns an Error that it throws into a LineRefused for that line.
  template <typename Step>
  auto at(LineIndex line, const Step& step) const {
    try {
      return step();
    } catch (const LineRefused&) {
      throw;
    } catch (const Error& error) {
      throw LineRefused(lines_[line].number, error.what());
    }
  }

  // Throws LineRefused if there are lines below this one.
  void requireLeaf(LineIndex line) const;
  // The bytes in the lines below one. Throws LineRefused.
  std::string bytesBelow(LineIndex line) const;

 private:
  std::vector<Line> lines_;
  std::size_t greatestDepth_ = 0;
};

// How a line of a saved text follows from the text before.
struct LineOrigin {
  // The old line whose object it keeps. No old line is named twice.
  LineIndex line = noLine;
  // It is that line to the letter, and so are all the lines below it.
  bool isIntact = false;
  // It has the same parent, and has not moved among the other lines there that stay.
  bool stays = false;
};

// What a line says before its value or its link's target, which tells it from its neighbours.
std::string_view headOf(std::string_view line);

// The origin of each line of `after`. A branch that is intact costs one comparison of its lines.
std::vector<LineOrigin> matchNotatedLines(const NotatedLines& before, const NotatedLines& after);

}  // namespace relicfs
