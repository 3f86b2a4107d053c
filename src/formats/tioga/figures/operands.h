// Has the values with which a master computes, and their stack. A value that holds others only points at
// them, so that none is dear to copy and none is destroyed by recursion.
#pragma once

#include <span>
#include <variant>

#include "allowance.h"
#include "lettering.h"
#include "master.h"
#include "pixels.h"

namespace relicfs::tioga::figures {

struct Operand;
using Operands = std::vector<Operand>;

// The last segment of a path.
struct Trajectory {
  Segment segment;
  const Trajectory* before = nullptr;
};

struct Shape {
  const Operands* paths;
  bool isEvenOdd;
};

struct Procedure {
  std::span<const Token> tokens;
  // The frame in which it was made an operator; null for a bare body.
  const Operands* frame = nullptr;
};

struct Font {
  const Face* face = nullptr;
  Matrix matrix;
};

// A colour, or a picture that shows through a fill.
struct Ink {
  Rgb colour = 0;
  const Pixels* pixels = nullptr;
  Matrix matrix;
  Palette palette;
};

// The operator that makes Levels of its parameters.
struct LinearModel {};

// A string, an identifier or the data of a picture is its token.
struct Operand {
  std::variant<std::monostate, double, const Token*, const Operands*, Matrix, const Trajectory*, Shape,
               Procedure, Font, const Ink*, const Pixels*, LinearModel, Levels>
      value;

  template <typename Wanted>
  const Wanted& as() const {
    const Wanted* found = std::get_if<Wanted>(&value);
    if (found == nullptr) throw Undrawable("an operand is of the wrong kind");
    return *found;
  }

  std::string_view bytes(Token::Sort sort) const {
    if (as<const Token*>()->sort != sort) throw Undrawable("an operand is of the wrong kind");
    return as<const Token*>()->bytes;
  }

  // A whole number from 0 to `most`.
  std::size_t count(std::size_t most) const {
    const double number = as<double>();
    if (number < 0 || number > static_cast<double>(most) || number != std::floor(number))
      throw Undrawable("an operand is {}, and not a whole number from 0 to {}", number, most);
    return static_cast<std::size_t>(number);
  }
};

class Stack {
 public:
  template <typename Value>
  void push(Value value) {
    constexpr std::size_t tallest = 200'000;
    if (operands_.size() == tallest) throw Undrawable("it has more than {} values on its stack", tallest);
    operands_.push_back({value});
  }

  Operand take() {
    if (operands_.empty()) throw Undrawable("an operand is missing");
    const Operand top = operands_.back();
    operands_.pop_back();
    return top;
  }

  template <typename Wanted>
  Wanted pop() {
    return take().as<Wanted>();
  }

  Point popPoint() {
    const auto y = pop<double>();
    return {pop<double>(), y};
  }

  // A count, and that many values below it, in the order in which they were pushed.
  Operands popSeveral() {
    const std::size_t count = take().count(INT32_MAX);
    if (count > operands_.size()) throw Undrawable("an operand is missing");
    Operands several(operands_.end() - static_cast<std::ptrdiff_t>(count), operands_.end());
    operands_.resize(operands_.size() - count);
    return several;
  }

 private:
  Operands operands_;
};

}  // namespace relicfs::tioga::figures
