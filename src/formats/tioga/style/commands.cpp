#include "commands.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "relicfs/tree/text/text.h"
#include "words.h"

namespace relicfs::tioga::style {
namespace {

// In the order of Parameter.
constexpr std::string_view parameterNames =
    "size leading topleading bottomleading tabstops firstindent restindent leftindent rightindent linelength "
    "vshift "
    "texthue textsaturation textbrightness backgroundhue backgroundsaturation backgroundbrightness "
    "backgroundascent backgrounddescent outlineboxthickness outlineboxbearoff leftmargin rightmargin";
// These take one operand, and bear only on paper or on what a browser does by itself.
constexpr std::string_view ignoredNames =
    "style attachstyle fontprefix face alphabets keep keepstretch need topindent bottomindent "
    "topindentstretch "
    "topindentshrink bottomindentstretch bottomindentshrink topleadingstretch topleadingshrink "
    "leadingstretch "
    "leadingshrink bottomleadingstretch bottomleadingshrink topmargin bottommargin headermargin footermargin "
    "bindingmargin pagewidth pagelength column firstfolio firstvisiblefolio pagebreakpenalty hshift "
    "minlinegap "
    "lastlineformatting maxhorizontalexpansion hyphenation letterspacing underlining strikeout "
    "underlinethickness "
    "underlinedescent strikeoutthickness strikeoutascent lineweight codesize";
// The standard style's formats. Each stands for the one as which the page draws the node.
constexpr std::string_view formatNames =
    "standard docstandard cedarroot root default tight table block body ragged item indent note display code "
    "code1 "
    "code2 code3 unit example head head1 head2 head3 head4 head5 title subtitle authors abstract boilerplate "
    "unleaded continuation quote reference caption center lead1 lead2 lead3";
constexpr std::string_view emptyNames =
    "beginstyle endstyle if then else .cvx .cvlit xeroxcharcodes xcprintfonts codefont fontfamily donest "
    "nest fil "
    "fill filll";
// These are operands, and stand for themselves.
constexpr std::string_view choiceNames = "bigger smaller percent flushleft flushright centered justified";

// The sizes are inferred, since the style that defines them is lost.
constexpr std::pair<std::string_view, std::string_view> standardWords[] = {
    {"basicsize", "10"},     {"basicleading", "12"},
    {"basicincrement", "2"}, {"smallsize", "8"},
    {"breaksize", "18"},     {"paraindent", "20"},
    {"morelead", "18"},      {"extralead", "24"},
    {"isprint", "0"},        {"fixedpitchfont", "(gacha) family"},
    {"isscreen", "1"},       {"alternatefontfamily", "(helvetica) family"}};

struct Meaning {
  enum class Sort : std::uint8_t { parameter, ignored, format, empty, choice, program };

  Sort sort;
  Parameter parameter{};
  std::string_view program;
};

const Meaning* meaningOf(std::string_view word) {
  static const auto table = [] {
    std::unordered_map<std::string_view, Meaning> meanings;
    using enum Meaning::Sort;
    for (auto [sort, names] : {std::pair(parameter, parameterNames),
                               {ignored, ignoredNames},
                               {format, formatNames},
                               {empty, emptyNames},
                               {choice, choiceNames}}) {
      for (std::uint8_t i = 0; !names.empty(); ++i)
        meanings[takeWord(names)] = {sort, static_cast<Parameter>(i)};
    }
    for (const auto& [name, body] : standardWords) meanings[name] = {program, {}, body};
    return meanings;
  }();
  const auto found = table.find(word);
  return found == table.end() ? nullptr : &found->second;
}

Family familyNamed(std::string_view name) {
  const auto has = [&](std::string_view part) { return name.find(part) != std::string_view::npos; };
  if (has("helvetica") || has("modern")) return Family::sans;
  return has("gacha") || has("terminal") || has("courier") ? Family::fixed : Family::serif;
}

class Interpreter {
 public:
  struct Stop {};

  Interpreter(Values& values, const Standard& standard, const Definitions& known, Definitions& made)
      : values_(values), standard_(standard), known_(known), made_(made) {}

  void run(std::string_view program, std::size_t depth) {
    constexpr std::size_t deepest = 32;
    if (depth > deepest) throw Stop();
    while (true) {
      const std::size_t before = program.size();
      const std::string_view word = takeWord(program);
      steps_ += 1 + (before - program.size()) / 64;
      if (steps_ > mostSteps) throw Stop();
      if (word.empty()) return;
      if (const auto number = numberOf(word)) {
        stack_.push_back({*number, word, true});
      } else if (word[0] == '{' || word[0] == '(' || word[0] == '"') {
        stack_.push_back({0, word.substr(1, word.size() - 2)});
      } else if (const std::string name = lowerCase(word); name == "the") {
        const Meaning* meaning = meaningOf(lowerCase(takeWord(program)));
        push(meaning != nullptr && meaning->sort == Meaning::Sort::parameter ? values_[meaning->parameter]
                                                                             : 0);
      } else if (const auto body = definitionOf(name)) {
        run(*body, depth + 1);
      } else if (name == "fi") {
        run(chosenBranch(), depth + 1);
      } else if (const Meaning* meaning = meaningOf(name)) {
        meaning->sort == Meaning::Sort::program ? run(meaning->program, depth + 1) : carryOut(*meaning, word);
      } else if (!compute(name) && !command(name)) {
        throw Stop();
      }
    }
  }

 private:
  struct Item {
    double number;
    std::string_view text;
    bool isNumber = false;
  };
  static constexpr std::size_t mostSteps = 5000;

  std::optional<std::string_view> definitionOf(const std::string& name) const {
    if (const auto found = made_.find(name); found != made_.end()) return found->second;
    const auto found = known_.find(name);
    return found == known_.end() ? std::nullopt : std::optional(found->second);
  }

  void push(double number) {
    constexpr double greatest = 1e6;
    if (!(std::abs(number) <= greatest)) throw Stop();
    stack_.push_back({number, "", true});
  }

  Item pop() {
    if (stack_.empty()) throw Stop();
    const Item top = stack_.back();
    stack_.pop_back();
    return top;
  }

  double popNumber() {
    const Item top = pop();
    if (!top.isNumber || std::abs(top.number) > 1e6) throw Stop();
    return top.number;
  }

  // Empty if a number is on top.
  std::string popChoice() { return stack_.empty() || stack_.back().isNumber ? "" : lowerCase(pop().text); }

  std::string_view chosenBranch() {
    const std::string_view last = pop().text;
    if (stack_.empty() || stack_.back().isNumber) return popNumber() != 0 ? last : "";
    const std::string_view first = pop().text;
    return popNumber() != 0 ? first : last;
  }

  // The value that the operands give a parameter which is `now`.
  double popValue(double now) {
    const std::string how = popChoice();
    const bool isShare = how == "percent" || popChoice() == "percent";
    const double value = popNumber() * (isShare ? now / 100 : 1);
    return std::clamp(how == "bigger" ? now + value : how == "smaller" ? now - value : value, -1e6, 1e6);
  }

  void carryOut(const Meaning& meaning, std::string_view word) {
    using enum Meaning::Sort;
    if (meaning.sort == parameter) values_.set(meaning.parameter, popValue(values_[meaning.parameter]));
    if (meaning.sort == format) startFormat(values_, standard_);
    if (meaning.sort == choice) stack_.push_back({0, word});
    if (meaning.sort != ignored) return;
    const std::string last = lowerCase(pop().text);
    if (last == "bigger" || last == "smaller") pop();
  }

  bool compute(std::string_view name) {
    const double size = values_[Parameter::size];
    if (const auto points = pointsIn(name)) {
      push(popNumber() * *points);
    } else if (name == "em" || name == "en" || name == "sp") {
      push(popNumber() * (name == "em" ? size : name == "en" ? size / 2 : size / 4));
    } else if (name == ".neg") {
      push(-popNumber());
    } else if (name == ".dup") {
      const Item top = pop();
      stack_.insert(stack_.end(), 2, top);
    } else if (name == ".add" || name == ".sub" || name == ".mul" || name == ".div") {
      const double b = popNumber();
      const double a = popNumber();
      if (name == ".div" && b == 0) throw Stop();
      push(name == ".add" ? a + b : name == ".sub" ? a - b : name == ".mul" ? a * b : a / b);
    } else {
      return false;
    }
    return true;
  }

  void setColour(Parameter hue) {
    const std::array<double, 3> backwards{popNumber(), popNumber(), popNumber()};
    for (std::size_t i = 0; i < 3; ++i)
      values_.set(static_cast<Parameter>(static_cast<std::size_t>(hue) + i), backwards.at(2 - i));
  }

  void addStop() {
    constexpr std::size_t mostStops = 64;
    popChoice();
    const auto stop = static_cast<float>(popNumber());
    if (values_.stops.size() == mostStops) throw Stop();
    values_.stops.insert(std::ranges::upper_bound(values_.stops, stop), stop);
  }

  bool command(std::string_view name) {
    if (name == "textcolor" || name == "backgroundcolor") {
      setColour(name == "textcolor" ? Parameter::textHue : Parameter::backgroundHue);
    } else if (name == "underlinecolor" || name == "strikeoutcolor" || name == "outlineboxcolor") {
      for (int i = 0; i < 3; ++i) popNumber();
    } else if (name == "cleartabstops") {
      values_.stops.clear();
    } else if (name == "tabstop") {
      addStop();
    } else if (name == "family") {
      values_.family = familyNamed(popChoice());
    } else if (name == "lineformatting") {
      const std::string how = popChoice();
      using enum Alignment;
      values_.alignment = how == "centered"     ? centre
                          : how == "flushright" ? right
                          : how == "justified"  ? justified
                                                : left;
    } else if (name == "stylerule" || name == "screenrule" || name == "printrule" || name == ".def") {
      const std::string_view body = pop().text;
      if (name != ".def") pop();
      const std::string defined = popChoice();
      if (name != "printrule") made_[defined] = body;
    } else {
      return false;
    }
    return true;
  }

  Values& values_;
  const Standard& standard_;
  const Definitions& known_;
  Definitions& made_;
  std::vector<Item> stack_;
  std::size_t steps_ = 0;
};

}  // namespace

void startFormat(Values& values, const Standard& standard) {
  values.assume(Parameter::size, standard.size);
  values.assume(Parameter::leading, standard.size * 1.2);
  values.assume(Parameter::topLeading, standard.topLeading);
  values.assume(Parameter::bottomLeading, standard.bottomLeading);
  values.assume(Parameter::tabStops, standard.tabStops);
  values.assume(Parameter::firstIndent, 0);
  values.assume(Parameter::restIndent, 0);
  values.family = Family::unset;
  values.alignment = Alignment::unset;
}

void runCommands(std::string_view program, Values& values, const Standard& standard, const Definitions& known,
                 Definitions& made) {
  try {
    Interpreter(values, standard, known, made).run(program, 0);
  } catch (const Interpreter::Stop&) {
    return;
  }
}

}  // namespace relicfs::tioga::style
