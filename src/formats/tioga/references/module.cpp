#include "module.h"

#include <unordered_map>

#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::references {
namespace {

// A name or a sign. A literal has no text.
struct Word {
  std::string_view text;
  std::uint32_t node = 0;
  std::uint32_t start = 0;

  bool is(char sign) const { return text.size() == 1 && text[0] == sign; }
  bool isName() const { return !text.empty() && isAsciiLetter(text[0]); }
  Span span() const { return {node, start, static_cast<std::uint32_t>(start + text.size())}; }
};

// Cuts code into words, without its comments.
class Lexer {
 public:
  void add(std::string_view text, std::uint32_t node) {
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t start = at;
      const char c = text[at++];
      const char next = at < text.size() ? text[at] : '\0';
      if (static_cast<unsigned char>(c) <= ' ') continue;
      if (c == next && (c == '<' || (c == '>' && openComments_ != 0))) {
        openComments_ += c == '<' ? 1 : -1;
        ++at;
      } else if (openComments_ != 0) {
        continue;
      } else if (c == '-' && next == '-') {
        at = endOfComment(text, at + 1);
      } else if (c == '"' || c == '\'') {
        at = endOfLiteral(text, at, c);
        words.emplace_back();
      } else {
        if (c == '.' && next == '.') ++at;
        if (isAsciiLetterOrDigit(c) || c == '$') {
          while (at < text.size() && (isAsciiLetterOrDigit(text[at]) || text[at] == '_')) ++at;
        }
        Word& word = words.emplace_back();
        word.text = {text.data() + start, at - start};
        word.node = node;
        word.start = static_cast<std::uint32_t>(start);
      }
    }
  }

  std::vector<Word> words;

 private:
  static std::size_t endOfComment(std::string_view text, std::size_t at) {
    for (; at < text.size() && text[at] != '\r' && text[at] != '\n'; ++at) {
      if (text.substr(at).starts_with("--")) return at + 2;
    }
    return at;
  }

  static std::size_t endOfLiteral(std::string_view text, std::size_t at, char quote) {
    if (quote == '\'') return at + (text.substr(at).starts_with('\\') ? 2 : 1);
    while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
    return at + 1;
  }

  int openComments_ = 0;
};

// By how much a word changes the depth.
int nestingOf(std::string_view word) {
  switch (word.empty() ? '\0' : word[0]) {
    case '[':
    case '(':
    case '{':
      return 1;
    case ']':
    case ')':
    case '}':
      return -1;
    case 'B':
    case 'D':
    case 'S':
      return word == "BEGIN" || word == "DO" || word == "SELECT" ? 1 : 0;
    case 'E':
      return word == "END" || word == "ENDCASE" || word == "ENDLOOP" ? -1 : 0;
    default:
      return 0;
  }
}

class ModuleReader {
 public:
  explicit ModuleReader(std::vector<Word> words) : words_(std::move(words)) {}

  Module read() {
    if (word().text == "DIRECTORY") readDirectory();
    bool isInBody = false;
    for (int depth = 0; at_ < words_.size(); ++at_) {
      const Word& now = words_[at_];
      depth += nestingOf(now.text);
      if (!now.isName()) {
        isInBody = isInBody || (depth == 0 && (now.is('=') || now.is('~')));
        if (isInBody && depth == 1 && now.is(':')) declare();
      } else if (now.text == "OPEN" || (!isInBody && now.text == "SHARES")) {
        readInterfaces();
      } else if (!isInBody && (now.text == "IMPORTS" || now.text == "EXPORTS")) {
        (now.text == "IMPORTS" ? module_.imports : module_.exports) = readInterfaces();
      } else {
        readUse();
      }
    }
    return std::move(module_);
  }

 private:
  const Word& word(std::ptrdiff_t ahead = 0) const {
    static constexpr Word none;
    return at_ + ahead < words_.size() ? words_[at_ + ahead] : none;
  }

  void readDirectory() {
    for (++at_; word().isName(); ++at_) {
      const Word& local = word();
      const bool isRenamed =
          word(1).is(':') && word(2).text == "TYPE" && word(3).isName() && word(3).text != "USING";
      const std::string_view module = isRenamed ? word(3).text : local.text;
      modules_[local.text] = module;
      module_.directory.push_back(module);
      module_.uses.push_back({local.span(), module});
      if (isRenamed) module_.uses.push_back({word(3).span(), module});
      for (bool isInList = false; at_ < words_.size() && !word().is(';') && (isInList || !word().is(','));
           ++at_) {
        if (word().is('[') || word().is(']')) isInList = word().is('[');
        if (isInList && word().isName()) module_.uses.push_back({word().span(), module, word().text});
      }
      if (!word().is(',')) return;
    }
  }

  // Reads a list such as `Rope, io: IO` after its keyword, and ends on the last word that it has understood.
  std::vector<std::string_view> readInterfaces() {
    std::vector<std::string_view> listed;
    for (; word(1).isName(); ++at_) {
      const std::string_view local = word(1).text;
      if (word(2).is(':')) at_ += 2;
      // What is opened may be a record, which is then read as any other expression.
      if (word(2).is('.')) break;
      ++at_;
      if (const auto known = modules_.find(word().text); known != modules_.end()) {
        const std::string_view module = listed.emplace_back(known->second);
        module_.uses.push_back({word().span(), module});
        modules_[local] = module;
      }
      if (!word(1).is(',')) break;
    }
    return listed;
  }

  void readUse() {
    if (!word(1).is('.') || !word(2).isName() || word(-1).is('.')) return;
    const auto known = modules_.find(word().text);
    if (known == modules_.end()) return;
    Span span = word(2).span();
    if (word().node == span.node) span.start = word().start;
    module_.uses.push_back({span, known->second, word(2).text});
  }

  // At the colon of `Name:` or `Name, Other:`.
  void declare() {
    std::ptrdiff_t first = -1;
    while (word(first - 1).is(',') && word(first - 2).isName()) first -= 2;
    for (; first < 0; first += 2) {
      if (word(first).isName()) module_.declarations.emplace_back(word(first).text, word(first).node);
    }
  }

  std::vector<Word> words_;
  std::size_t at_ = 0;
  // The module for which each name stands.
  std::unordered_map<std::string_view, std::string_view> modules_;
  Module module_;
};

}  // namespace

Module readModule(const Model& model) {
  Lexer lexer;
  lexer.words.reserve(model.parsed().bytes.size() / 4);
  std::uint32_t place = 0;
  model.walk([&](Index index, std::size_t /*depth*/, bool /*hasChildren*/) {
    if (model.isEdited(index)) {
      if (const ParagraphView node = model.view(index); !node.comment) lexer.add(node.text, place);
    } else if (!model.parsed().records[index].comment) {
      lexer.add(model.parsed().text(index), place);
    }
    ++place;
  });
  return ModuleReader(std::move(lexer.words)).read();
}

}  // namespace relicfs::tioga::references
