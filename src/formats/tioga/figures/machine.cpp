#include "machine.h"

#include <algorithm>
#include <deque>
#include <memory>
#include <numbers>

#include "operands.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::figures {
namespace {

// clang-format off
enum class Op : std::uint16_t {
  setXy = 10, setXyRel = 11, setXRel = 12, setYRel = 13, lineToX = 14, lineToY = 15, iGet = 18, iSet = 19,
  fGet = 20, fSet = 21, show = 22, lineTo = 23, maskStroke = 24, moveTo = 25, correct = 110,
  makeSimpleCo = 114, doSaveSimpleBody = 120, findFont = 147, modifyFont = 148, setFont = 151,
  setCorrectMeasure = 154, setCorrectTolerance = 155, makeT = 160, translate = 162, rotate = 163, scale = 164,
  concat = 165, scale2 = 166, concatT = 168, move = 169, trans = 170, doPlain = 231, doSave = 232,
  doSaveAll = 233, makeVec = 283, curveTo = 402, arcTo = 403, conicTo = 404, maskFill = 409,
  maskRectangle = 410, makeOutlineOdd = 416, makeOutline = 417, clipOutline = 418, clipRectangle = 419,
  findColorModelOperator = 422, setGray = 424, makeSampledBlack = 426, setSampledColor = 429,
  maskStrokeClosed = 440, maskVector = 441, maskDashedStroke = 442, makePixelArray = 450, maskPixel = 452
};
// clang-format on

// The variables that IGET and ISET reach, and that bear on what is drawn.
enum Variable : std::uint8_t {
  matrixVariable = 4,
  fontVariable = 12,
  inkVariable = 13,
  widthVariable = 15,
  endVariable = 16,
  spaceVariable = 18,
  jointVariable = 23,
  variableCount = 32
};

class Machine {
 public:
  Machine(const Matrix& toPage, Canvas& canvas, Allowance& allowance)
      : canvas_(canvas), allowance_(allowance) {
    state_.variables.fill({0.0});
    state_.variables[matrixVariable] = {toPage};
    state_.variables[fontVariable] = {Font{}};
    state_.variables[inkVariable] = {keep(inks_, Ink{})};
    state_.variables[spaceVariable] = {1.0};
  }

  void run(std::span<const Token> tokens) {
    while (!tokens.empty()) {
      allowance_.takeSteps(1);
      const Token& token = tokens.front();
      if (token.sort != Token::Sort::operation) {
        pushFirst(tokens);
        continue;
      }
      tokens = tokens.subspan(1);
      const auto op = static_cast<Op>(static_cast<std::uint16_t>(token.number));
      // These are written before their body.
      if (op == Op::correct || op == Op::makeSimpleCo || op == Op::doSaveSimpleBody) {
        if (tokens.empty()) throw Undrawable("an operand is missing");
        pushFirst(tokens);
      }
      if (!(control(op) || transform(op) || extendPath(op) || paint(op) || colour(op) || letter(op)))
        throw Undrawable("it uses operator {}, which is not supported", token.number);
    }
  }

 private:
  // What a save puts back.
  struct State {
    std::array<Operand, variableCount> variables;
    std::size_t clip = 0;
  };
  static constexpr std::size_t lastSlot = 255;

  void pushFirst(std::span<const Token>& tokens) {
    const Token& token = tokens.front();
    if (token.sort == Token::Sort::number) {
      stack_.push(token.number);
    } else if (token.sort == Token::Sort::body) {
      stack_.push(Procedure{tokens.subspan(1, token.length)});
    } else {
      stack_.push(&token);
    }
    tokens = tokens.subspan(1 + token.length);
  }

  template <typename Kept>
  const Kept* keep(std::deque<Kept>& store, Kept value) {
    allowance_.takeBytes(sizeof(Kept));
    return &store.emplace_back(std::move(value));
  }

  const Operands* keepAll(Operands operands) {
    allowance_.takeBytes(operands.size() * sizeof(Operand));
    return keep(vectors_, std::move(operands));
  }

  template <typename Wanted>
  const Wanted& variable(Variable which) const {
    return state_.variables.at(which).as<Wanted>();
  }
  const Matrix& matrix() const { return variable<Matrix>(matrixVariable); }
  const Ink& ink() const { return *variable<const Ink*>(inkVariable); }
  Brush brush() const {
    if (ink().pixels != nullptr)
      throw Undrawable("it uses a picture as the colour of something that is not a fill");
    return {matrix(), ink().colour, state_.clip};
  }

  Operand& popSlot() {
    const std::size_t slot = stack_.take().count(lastSlot);
    if (slot >= frame_.size()) frame_.resize(slot + 1);
    return frame_[slot];
  }

  std::vector<double> popNumbers() {
    const Operand vector = stack_.take();
    std::vector<double> numbers;
    if (std::holds_alternative<const Token*>(vector.value)) {
      for (const unsigned char byte : vector.bytes(Token::Sort::samples)) numbers.push_back(byte);
    } else {
      for (const Operand& operand : *vector.as<const Operands*>()) numbers.push_back(operand.as<double>());
    }
    allowance_.takeSteps(numbers.size());
    if (numbers.empty()) throw Undrawable("a vector of numbers is empty");
    return numbers;
  }

  std::vector<std::string> popName() {
    std::vector<std::string> name;
    for (const Operand& part : *stack_.pop<const Operands*>()) {
      name.push_back(lowerCase(part.bytes(Token::Sort::identifier)));
      allowance_.takeSteps(1 + name.back().size() / 8);
    }
    if (name.empty()) throw Undrawable("a name is empty");
    return name;
  }

  void goTo(Point position) {
    position_ = position;
    canvas_.endLine();
  }

  void call(const Operand& operation) {
    if (std::holds_alternative<LinearModel>(operation.value)) {
      const std::vector<double> ends = popNumbers();
      return stack_.push(Levels{ends[0], ends.size() > 1 ? ends[1] : 0});
    }
    if (const auto* levels = std::get_if<Levels>(&operation.value)) {
      const std::vector<double> samples = popNumbers();
      Rgb rgb = 0;
      for (std::size_t i = 0; i < 3; ++i) rgb = rgb << 8 | levels->of(samples[i % samples.size()]);
      return stack_.push(keep(inks_, Ink{rgb}));
    }
    const auto& procedure = operation.as<Procedure>();
    if (++depth_ > deepestCall) throw Undrawable("its calls nest more than {} deep", deepestCall);
    Operands frame = procedure.frame != nullptr ? *procedure.frame : frame_;
    allowance_.takeSteps(frame.size() / 8);
    frame.swap(frame_);
    run(procedure.tokens);
    frame.swap(frame_);
    --depth_;
  }

  // Each of these carries out the operators of one family, and returns false for any other.

  bool control(Op op) {
    switch (op) {
      case Op::fGet:
        stack_.push(popSlot().value);
        break;
      case Op::fSet: {
        Operand& slot = popSlot();
        slot = stack_.take();
        break;
      }
      case Op::iGet:
        stack_.push(state_.variables.at(stack_.take().count(variableCount - 1)).value);
        break;
      case Op::iSet: {
        const std::size_t which = stack_.take().count(INT32_MAX);
        const Operand value = stack_.take();
        if (which < variableCount) state_.variables.at(which) = value;
        break;
      }
      case Op::makeVec:
        stack_.push(keepAll(stack_.popSeveral()));
        break;
      case Op::makeSimpleCo:
        stack_.push(Procedure{stack_.pop<Procedure>().tokens, keepAll(frame_)});
        break;
      case Op::doPlain:
        call(stack_.take());
        break;
      case Op::doSave:
      case Op::doSaveSimpleBody:
      case Op::doSaveAll: {
        const auto saved = std::make_unique<State>(state_);
        const Point position = position_;
        call(stack_.take());
        state_ = *saved;
        if (op == Op::doSaveAll) goTo(position);
        break;
      }
      default:
        return false;
    }
    return true;
  }

  bool transform(Op op) {
    switch (op) {
      case Op::makeT: {
        std::array<double, 6> m{};
        for (std::size_t i = m.size(); i-- > 0;) m.at(i) = stack_.pop<double>();
        stack_.push(Matrix{{m[0], m[3]}, {m[1], m[4]}, {m[2], m[5]}});
        break;
      }
      case Op::translate:
        stack_.push(Matrix{.origin = stack_.popPoint()});
        break;
      case Op::rotate: {
        const Point across = std::exp(Point(0, stack_.pop<double>() * std::numbers::pi / 180));
        stack_.push(Matrix{across, across * Point(0, 1)});
        break;
      }
      case Op::scale:
      case Op::scale2: {
        const auto y = stack_.pop<double>();
        stack_.push(Matrix::scaling(op == Op::scale ? y : stack_.pop<double>(), y));
        break;
      }
      case Op::concat: {
        const auto second = stack_.pop<Matrix>();
        stack_.push(stack_.pop<Matrix>().then(second));
        break;
      }
      case Op::concatT:
        state_.variables[matrixVariable] = {stack_.pop<Matrix>().then(matrix())};
        break;
      case Op::move:
      case Op::trans:
        state_.variables[matrixVariable] = {Matrix{matrix().across, matrix().up, position_}};
        break;
      default:
        return false;
    }
    return true;
  }

  // `next` gives the new segments, from where the path on the stack ends.
  template <typename Next>
  void extend(Next next) {
    const auto* last = stack_.pop<const Trajectory*>();
    for (const Segment& segment : next(last->segment.end))
      last = keep(trajectories_, Trajectory{segment, last});
    stack_.push(last);
  }

  bool extendPath(Op op) {
    switch (op) {
      case Op::moveTo:
        stack_.push(keep(trajectories_, Trajectory{{stack_.popPoint()}}));
        break;
      case Op::lineTo:
        extend([end = stack_.popPoint()](Point /*start*/) { return Path{{end}}; });
        break;
      case Op::lineToX:
        extend([x = stack_.pop<double>()](Point start) { return Path{{Point(x, start.imag())}}; });
        break;
      case Op::lineToY:
        extend([y = stack_.pop<double>()](Point start) { return Path{{Point(start.real(), y)}}; });
        break;
      case Op::curveTo: {
        const Point end = stack_.popPoint();
        const Point second = stack_.popPoint();
        const Point first = stack_.popPoint();
        extend([&](Point /*start*/) { return Path{{end, true, first, second}}; });
        break;
      }
      case Op::arcTo:
      case Op::conicTo: {
        const double fraction = op == Op::conicTo ? stack_.pop<double>() : 0;
        const Point end = stack_.popPoint();
        const Point via = stack_.popPoint();
        extend([&](Point start) {
          return op == Op::arcTo ? arcThrough(start, via, end) : conicTowards(start, via, end, fraction);
        });
        break;
      }
      case Op::makeOutline:
      case Op::makeOutlineOdd:
        stack_.push(Shape{keepAll(stack_.popSeveral()), op == Op::makeOutlineOdd});
        break;
      default:
        return false;
    }
    return true;
  }

  Path pathOf(const Operand& operand) {
    Path path;
    for (const auto* at = operand.as<const Trajectory*>(); at != nullptr; at = at->before)
      path.push_back(at->segment);
    allowance_.takeSteps(4 * path.size());
    std::ranges::reverse(path);
    return path;
  }

  Outline popOutline(bool isRectangle) {
    if (isRectangle) {
      const Point size = stack_.popPoint();
      return {{rectangleAt(stack_.popPoint(), size)}};
    }
    const auto shape = stack_.pop<Shape>();
    Outline outline{.isEvenOdd = shape.isEvenOdd};
    for (const Operand& path : *shape.paths) outline.paths.push_back(pathOf(path));
    return outline;
  }

  std::size_t narrowed(const Outline& outline) { return canvas_.narrow({matrix(), 0, state_.clip}, outline); }

  void fill(const Outline& outline) {
    if (outline.paths.empty()) return;
    if (ink().pixels == nullptr) return canvas_.fill(brush(), outline);
    canvas_.picture({ink().matrix, 0, narrowed(outline)}, *ink().pixels, ink().palette);
  }

  Stroke pen(bool isClosed = false) const {
    return {variable<double>(widthVariable), state_.variables[endVariable].count(2),
            state_.variables[jointVariable].count(2), isClosed};
  }

  void strokeDashed() {
    Stroke dashed = pen();
    const auto length = stack_.pop<double>();
    dashed.dashOffset = stack_.pop<double>();
    dashed.dashes = popNumbers();
    const Path path = pathOf(stack_.take());
    const double stretch = length > 0 ? lengthOf(path) / length : 1;
    dashed.dashOffset *= stretch;
    for (double& dash : dashed.dashes) dash = std::abs(dash) * stretch;
    canvas_.stroke(brush(), path, dashed);
  }

  bool paint(Op op) {
    switch (op) {
      case Op::maskFill:
      case Op::maskRectangle:
        fill(popOutline(op == Op::maskRectangle));
        break;
      case Op::clipOutline:
      case Op::clipRectangle:
        state_.clip = narrowed(popOutline(op == Op::clipRectangle));
        break;
      case Op::maskStroke:
      case Op::maskStrokeClosed:
        canvas_.stroke(brush(), pathOf(stack_.take()), pen(op == Op::maskStrokeClosed));
        break;
      case Op::maskVector: {
        const Point end = stack_.popPoint();
        canvas_.stroke(brush(), {{stack_.popPoint()}, {end}}, pen());
        break;
      }
      case Op::maskDashedStroke:
        strokeDashed();
        break;
      case Op::maskPixel: {
        const Pixels& pixels = *stack_.pop<const Pixels*>();
        if (pixels.channels != 0) throw Undrawable("it has a mask with more than one bit for each pixel");
        canvas_.picture(brush(), pixels, {.ink = ink().colour, .isClear = true});
        break;
      }
      default:
        return false;
    }
    return true;
  }

  void makePixels() {
    constexpr std::size_t longestSide = 1'000'000;
    const Operand samples = stack_.take();
    const bool isPacked = samples.as<const Token*>()->sort == Token::Sort::bits;
    Pixels pixels{.data = samples.bytes(isPacked ? Token::Sort::bits : Token::Sort::samples)};
    // An array's x counts its lines.
    pixels.matrix = Matrix{{0, 1}, {1, 0}}.then(stack_.pop<Matrix>());
    pixels.isInterleaved = stack_.pop<double>() != 0;
    // The greatest sample is left to the colour model.
    stack_.take();
    const std::size_t channels = stack_.take().count(isPacked ? 1 : 3);
    if (channels == 0) throw Undrawable("one of its pictures has no channel");
    pixels.channels = isPacked ? 0 : channels;
    pixels.width = stack_.take().count(longestSide);
    pixels.lines = stack_.take().count(longestSide);
    pixels.check();
    stack_.push(keep(pixels_, pixels));
  }

  const Ink* popSampled(const Palette& palette, const Matrix& after) {
    const Matrix placed = stack_.pop<Matrix>().then(after);
    return keep(inks_, Ink{0, stack_.pop<const Pixels*>(), placed, palette});
  }

  bool colour(Op op) {
    switch (op) {
      case Op::setGray:
        state_.variables[inkVariable] = {
            keep(inks_, Ink{Levels{0, 1}.of(stack_.pop<double>()) * Rgb{0x010101}})};
        break;
      case Op::findColorModelOperator:
        if (const std::string model = popName().back(); model != "rgblinear" && model != "graylinear")
          throw Undrawable("it uses the colour model {}, which is not supported", excerpt(model));
        stack_.push(LinearModel{});
        break;
      case Op::makePixelArray:
        makePixels();
        break;
      case Op::makeSampledBlack:
        stack_.push(popSampled({.isClear = stack_.pop<double>() != 0}, {}));
        break;
      case Op::setSampledColor:
        state_.variables[inkVariable] = {popSampled({.levels = stack_.pop<Levels>()}, matrix())};
        break;
      default:
        return false;
    }
    return true;
  }

  void show(std::string_view string) {
    const auto& font = variable<Font>(fontVariable);
    if (font.face == nullptr) throw Undrawable("it has text without a font");
    allowance_.takeSteps(string.size());
    const std::u32string text = charactersOf(string, *font.face);
    Brush glyphs = brush();
    glyphs.matrix = font.matrix.then(matrix());
    glyphs.matrix.origin = position_;
    if (text.empty() || glyphs.matrix.scale() == 0) return;
    canvas_.write(glyphs, *font.face, text, variable<double>(spaceVariable));
    // This guess of half an em counts only where the next string cannot join the line.
    position_ += glyphs.matrix.across * (static_cast<double>(text.size()) / 2);
  }

  void skip(Point distance) {
    position_ += matrix().turn(distance);
    canvas_.skip(matrix().turn(distance));
  }

  bool letter(Op op) {
    switch (op) {
      case Op::setXy:
        goTo(matrix().place(stack_.popPoint()));
        break;
      case Op::setXyRel:
        skip(stack_.popPoint());
        break;
      case Op::setXRel:
        skip({stack_.pop<double>(), 0});
        break;
      case Op::setYRel:
        skip({0, stack_.pop<double>()});
        break;
      case Op::findFont: {
        const Face* face = keep(faces_, faceNamed(popName()));
        stack_.push(Font{face, Matrix::scaling(face->height, face->height)});
        break;
      }
      case Op::modifyFont: {
        const auto by = stack_.pop<Matrix>();
        const auto font = stack_.pop<Font>();
        stack_.push(Font{font.face, font.matrix.then(by)});
        break;
      }
      case Op::setFont:
        state_.variables[fontVariable] = popSlot();
        break;
      case Op::show:
        show(stack_.take().bytes(Token::Sort::string));
        break;
      case Op::setCorrectMeasure:
        measure_ = matrix().turn(stack_.popPoint());
        break;
      case Op::setCorrectTolerance:
        stack_.popPoint();
        break;
      case Op::correct: {
        const Point start = position_;
        canvas_.endLine();
        call(stack_.take());
        canvas_.endLine(start, std::abs(measure_));
        position_ = start + measure_;
        break;
      }
      default:
        return false;
    }
    return true;
  }

  Canvas& canvas_;
  Allowance& allowance_;
  Stack stack_;
  Operands frame_;
  State state_;
  // On the page.
  Point position_;
  Point measure_;
  std::size_t depth_ = 0;

  // What operands point at.
  std::deque<Operands> vectors_;
  std::deque<Trajectory> trajectories_;
  std::deque<Ink> inks_;
  std::deque<Pixels> pixels_;
  std::deque<Face> faces_;
};

}  // namespace

void runMaster(std::string_view master, const Matrix& toPage, Canvas& canvas, Allowance& allowance) {
  Machine(toPage, canvas, allowance).run(readMaster(master));
}

}  // namespace relicfs::tioga::figures
