#include "xccs.h"

#include <iconv.h>
#include <utf8proc.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <unordered_map>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// A code that has no character of its own shows as this plus the code.
constexpr char32_t privateUse = 0xF0000;

// The kanji, which have the codes of JIS X 0208. Without the C library's converter for that, there are none.
class Kanji {
 public:
  static bool mayHaveCode(char32_t code) { return code >= firstSet << 8 && code < (lastSet + 1) << 8; }
  static bool mayHaveCharacter(char32_t character) { return character >= 0x4E00 && character <= 0x9FFF; }

  // Made on first use, which most documents never come to.
  static const Kanji& all() {
    static const Kanji kanji;
    return kanji;
  }

  std::unordered_map<char32_t, char32_t> characters;
  std::unordered_map<char32_t, char32_t> codes;

 private:
  static constexpr char32_t firstSet = 0x30;
  static constexpr char32_t lastSet = 0x73;

  Kanji() {
    iconv_t converter = iconv_open("UTF-32BE", "EUC-JP");
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return;
    const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
    for (char32_t set = firstSet; set <= lastSet; ++set) {
      for (char32_t byte = 0x21; byte <= 0x7E; ++byte) {
        std::array in{static_cast<char>(set | 0x80), static_cast<char>(byte | 0x80)};
        std::array<char, 4> out{};
        char* from = in.data();
        char* to = out.data();
        std::size_t unread = in.size();
        std::size_t room = out.size();
        iconv(converter, &from, &unread, &to, &room);
        if (room != 0) continue;
        const char32_t character = loadNumber(out.data());
        characters.emplace(set << 8 | byte, character);
        codes.emplace(character, set << 8 | byte);
      }
    }
  }
};

class CodeTable {
 public:
  CodeTable() {
    // A first claim on a code stands, so the exceptions come before their rows.
    add(0x0009, U"\t");
    add(0x0018, U"\u2012");
    addRange(0x0000, 0x001F, 0x2400);
    addRange(0x0020, 0x007E, 0x0020);
    add(0x007F, U"\u2421");
    add(0x00A1, U"¡¢£\uFF04¥ § ‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿");
    add(0x00D0, U"\u2015¹®©™♪      ⅛⅜⅝⅞\u2126ÆĐªĦȷĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ");
    addRange(0x2121, 0x2123, 0x3000);
    add(0x213C, U"\u30FC \u2010");
    add(0x2162, U"≠  ≤≥∞");
    addRange(0x2421, 0x2473, 0x3041);
    addRange(0x2521, 0x2576, 0x30A1);
    addAlphabet(0x2661, 0x2641, U"αβ γδε  ζηθικλμνξοπ ρσ τυφχψω");
    add(0x2677, U"ς");
    addAlphabet(0x2751, 0x2721, U"абвгдеёжзийклмнопрстуфхцчшщъыьэюя");
    add(0xEF21, U"\u00A0\u2011\u00AD\u2013\u2014");
    add(0xEF30, U"†‡");
    add(0xEF66, U"•");
    add(0xEFB4, U"∃∀");
    addAlphabet(0xF1A1, 0xF121,
                U"àáâãāăäåąćĉċçčďèéêēėëęěǵĝğġģĥìíîĩī ïįĵķĺļľńñņňòóôõōöőŕŗřśŝşšţťùúûũūŭüůűųŵỳýŷÿźżž");
    addSigns();
  }

  char32_t character(char32_t code) const {
    const auto& known = Kanji::mayHaveCode(code) ? Kanji::all().characters : characters_;
    const auto found = known.find(code);
    return found == known.end() ? privateUse + code : found->second;
  }

  std::optional<char32_t> code(char32_t character) const {
    if (character >= ' ' && character <= '~') return character;
    if (character >= privateUse && character <= privateUse + 0xFFFF) return character - privateUse;
    if (const auto found = codes_.find(character); found != codes_.end()) return found->second;
    if (!Kanji::mayHaveCharacter(character)) return std::nullopt;
    const auto found = Kanji::all().codes.find(character);
    return found == Kanji::all().codes.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  // Punctuation, mathematics and ligatures, as in the XCCS tables of Medley (Interlisp.org, MIT licence).
  void addSigns() {
    add(0x2124, U"，．");
    add(0x2133, U"ヽヾゝゞ〃仝々〆");
    add(0x2140, U"⋖⋗∥⊩…‥⋘⋙⟬⟭⟦⟧〔〕⋚⋛≺≻≼≽⋞⋟「」『』【】⫅⫆⋐⋑");
    add(0x2160, U"⪕⪖ ⪅⪆   ∴♂♀‴′″℃⊪≦≧⩽⩾   ⊝⊛☆★○●◎◇");
    add(0x2221, U"◆□■△▲▽▼※〒    〓⊞⊟⊠⊡ ≭   《》  ⁂℥‱ ⇇");
    add(0x2241, U"⇉⇈⇊⇚⇛↞↠↿⇃↾⇂↢↣↫↬↰↱↭⊸≔≕↼↽⇀⇁↪↩⟵⟶⟸⟹⇑");
    add(0x2261, U"⇓≒≓≍⪯⪰⟷⟺ ∬↦⋈⭑♮⌣▵≪≫⊕⊖⊗⊘∼≈∝ ▿℧≀◯");
    add(0xEF28, U"„ ‹›  \u2007\u2009    ☞☜⊢⊣⊨⫤〖〗↖↘↗↙℅‰  ≮≯∣∤");
    add(0xEF49, U"∦∈∉∋⇐⇔⇒⇌⇆↔↝⊋⊊∩∪⊇⊆⊃⊂⊉⊈⊅⊄☒∅");
    add(0xEF67, U"∘ℏℓ¬¦∠∡∷∵⊥ ≡≐≟∫∮≃≅ ∑∏√∓▒");
    add(0xEFA1, U"₢ƒ₣₧₠ ℵ№℞℡ʒℂℕℝℤ⌈⌉⌊⌋  ⋀⋁∎∇∂⑀⑂⑁⏦‗⌒");
    add(0xEFC1, U"ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩ♠♡♢♣✓✗①②③④⑤⑥⑦⑧⑨⑩   ☮☺☠");
    add(0xEFE1, U"┃━╋│─┼☉☽☾☿♃♄♅♆♇♒♓♈♉♊♋♌♍♎♏♐♑☎⅓⅔");
    add(0xF021, U"ﬀﬃﬄﬁﬂ");
  }

  void addOne(char32_t code, char32_t character) {
    if (characters_.emplace(code, character).second) codes_.emplace(character, code);
  }

  // A space is a gap.
  void add(char32_t first, std::u32string_view row) {
    for (char32_t i = 0; i < row.size(); ++i) {
      if (row[i] != U' ') addOne(first + i, row[i]);
    }
  }

  void addRange(char32_t first, char32_t last, char32_t character) {
    for (char32_t code = first; code <= last; ++code) addOne(code, character + (code - first));
  }

  void addAlphabet(char32_t firstSmall, char32_t firstCapital, std::u32string letters) {
    add(firstSmall, letters);
    for (char32_t& letter : letters)
      letter = static_cast<char32_t>(utf8proc_toupper(static_cast<utf8proc_int32_t>(letter)));
    add(firstCapital, letters);
  }

  std::unordered_map<char32_t, char32_t> characters_;
  std::unordered_map<char32_t, char32_t> codes_;
};

const CodeTable& codeTable() {
  static const CodeTable table;
  return table;
}

bool showsAsItself(char byte, char delimiter) {
  return byte == delimiter ? byte == '\n' : (byte >= ' ' && byte <= '~') || byte == '\t';
}

// Whether eight bytes are all printable ASCII, or from a tab up to `lastControl`.
bool arePlain(const char* bytes, char lastControl) {
  constexpr std::uint64_t ones = 0x0101010101010101U;
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  // The top bit of each byte that is at least `least`.
  const auto from = [word](int least) { return word + ones * static_cast<std::uint64_t>(0x80 - least); };
  const std::uint64_t plain = (from(' ') & ~from(0x7F)) | (from('\t') & ~from(lastControl + 1));
  return ((~plain | word) & ones * 0x80) == 0;
}

// How many bytes at the start show as themselves. Nearly all do, so it takes eight at a time.
std::size_t plainLength(std::string_view bytes, char delimiter) {
  const bool inWords = bytes.size() >= 8 && (delimiter == '\n' || delimiter == '\r');
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t end = std::min(bytes.size(), at + 8);
    if (inWords && arePlain(bytes.data() + end - 8, delimiter == '\n' ? '\n' : '\t')) at = end;
    for (; at < end; ++at) {
      if (!showsAsItself(bytes[at], delimiter)) return at;
    }
  }
  return bytes.size();
}

Codes encodeUpTo(char32_t greatest, std::string_view text, char delimiter, std::string_view setName) {
  const CodeTable& table = codeTable();
  Codes codes = fitCharacters(
      text, [&](char32_t c) { return c == U'\n' || table.code(c).value_or(~0U) <= greatest; }, setName);
  for (char32_t& c : codes) c = c == U'\n' ? static_cast<unsigned char>(delimiter) : table.code(c).value();
  return codes;
}

}  // namespace

char32_t toUnicode(char32_t code, char delimiter) {
  return code == static_cast<unsigned char>(delimiter) ? U'\n' : codeTable().character(code);
}

void appendDecoded(std::string& text, std::string_view bytes, char delimiter) {
  while (!bytes.empty()) {
    const std::size_t plain = plainLength(bytes, delimiter);
    text += bytes.substr(0, plain);
    if (plain == bytes.size()) return;
    appendUtf8(text, toUnicode(static_cast<unsigned char>(bytes[plain]), delimiter));
    bytes.remove_prefix(plain + 1);
  }
}

std::string_view decoded(std::string_view bytes, char delimiter, std::string& buffer) {
  const std::size_t plain = plainLength(bytes, delimiter);
  if (plain == bytes.size()) return bytes;
  buffer = bytes.substr(0, plain);
  appendDecoded(buffer, bytes.substr(plain), delimiter);
  return buffer;
}

std::string_view decodedLines(std::string_view bytes, std::string& buffer) {
  std::size_t plain = asciiLength(bytes);
  if (plain == bytes.size()) return bytes;
  buffer.clear();
  for (; plain != bytes.size(); plain = asciiLength(bytes)) {
    buffer += bytes.substr(0, plain);
    appendUtf8(buffer,
               bytes[plain] == '\r' ? U'\n' : toUnicode(static_cast<unsigned char>(bytes[plain]), '\n'));
    bytes.remove_prefix(plain + 1);
  }
  return buffer += bytes;
}

std::size_t asciiLength(std::string_view bytes) { return plainLength(bytes, '\n'); }

std::optional<char32_t> codeOf(char32_t character) { return codeTable().code(character); }

Codes encode(std::string_view text, char delimiter) {
  return encodeUpTo(0xFFFF, text, delimiter, "the Xerox character code");
}

std::string encodeBytes(std::string_view text, char delimiter) {
  std::string bytes;
  for (const char32_t code : encodeUpTo(0xFF, text, delimiter, "set 0 of the Xerox character code")) {
    bytes += static_cast<char>(code);
  }
  return bytes;
}

}  // namespace relicfs::tioga
