// A formula compiled to a list of instructions, with no jumps. The same list gives a value or bounds.
#pragma once

#include "kernels/formula/function_bounds.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

/// Values are kept in slots. The working ones hold the time, the processes and then what is computed. The
/// random variables follow them, and then the scores of processes.
constexpr u32 kTimeSlot = 0;
constexpr u32 kFirstProcessSlot = 1;
constexpr u32 kWorkingSlots = 256;
constexpr u32 kSlots = kWorkingSlots + kMaxScores;

/// On a GPU the slots are in memory. So a constant stands in its instruction, and a result that only the next
/// instruction needs stays in a register.
struct Operand {
  enum Source : u32 {
    kLatest,    ///< the result of the instruction before
    kConstant,  ///< `content` holds its bits
    kFixed,     ///< a slot that keeps its value through a life, and so has no bounds
    kChanging   ///< any other slot
  };
  Source source;
  u32 content;
};

struct Instruction {
  static constexpr u32 kUnsaved = kSlots;
  Operation operation;
  u32 result;  ///< a slot, or kUnsaved
  Operand operands[3];
};

constexpr u32 kInstructionFloats = sizeof(Instruction) / sizeof(float);

template <class Real>
struct ValueSlots {
  using Value = Real;
  Real* values;

  SPALL_INLINE static Real of_constant(float constant) { return constant; }
  SPALL_INLINE Real read(const Operand& operand) const { return values[operand.content]; }
  SPALL_INLINE void write(u32 slot, const Real& value) const { values[slot] = value; }
};

template <class Real>
struct BoundSlots {
  using Value = Bounds<Real>;
  Real* lower;  ///< the same array as for values, in which the fixed ones are found
  Real* upper;  ///< of the working slots

  SPALL_INLINE static Value of_constant(float constant) { return {constant, constant}; }
  SPALL_INLINE Value read(const Operand& operand) const {
    return {lower[operand.content], (operand.source == Operand::kFixed ? lower : upper)[operand.content]};
  }
  SPALL_INLINE void write(u32 slot, const Value& value) const {
    lower[slot] = value.lower;
    upper[slot] = value.upper;
  }
};

struct Program {
  u32 offset, instructions;

  /// Returns the result of the last instruction.
  template <class Slots>
  SPALL_INLINE typename Slots::Value run(Slots slots, const float* table) const {
    if (instructions == 0) return Slots::of_constant(0.0F);
    const auto* first = reinterpret_cast<const Instruction*>(table + offset);
    return interpret(first, first + instructions, slots);
  }

 private:
  /// `into` holds the latest result already.
  template <class Slots>
  static SPALL_INLINE void fetch(const Operand& operand, const Slots& slots, typename Slots::Value& into) {
    if (operand.source > Operand::kConstant) {
      into = slots.read(operand);
    } else if (operand.source == Operand::kConstant) {
      into = Slots::of_constant(from_bits(operand.content));
    }
  }

  /// The commonest operations are asked for first. No value's address is taken, so all stay in registers.
  template <class Slots>
  static SPALL_SHARED typename Slots::Value interpret(const Instruction* next, const Instruction* end,
                                                      Slots slots) {
    using Value = typename Slots::Value;
    Value a = Slots::of_constant(0.0F);  // the first operand, and then the result
    SPALL_NO_UNROLL
    for (; next != end; ++next) {
      const Operation operation = next->operation;
      Value b = a;
      Value c = a;
      fetch(next->operands[0], slots, a);
      fetch(next->operands[1], slots, b);
      if (operation == Operation::multiply) {
        a = a * b;
      } else if (operands_of(operation) == 3) {
        fetch(next->operands[2], slots, c);
        of_three(operation, a, b, c);
      } else if (operation == Operation::subtract) {
        a = a - b;
      } else if (operation == Operation::add) {
        a = a + b;
      } else if (operation == Operation::square) {
        a = square_of(a);
      } else if (operation == Operation::min) {
        a = least_of(a, b);
      } else if (operation == Operation::max) {
        a = most_of(a, b);
      } else {
        a = of_others(operation, a, b);
      }
      if (next->result != Instruction::kUnsaved) slots.write(next->result, a);
    }
    return Value(a);
  }

  template <class Value>
  static SPALL_INLINE void of_three(Operation operation, Value& a, const Value& b, const Value& c) {
    if (operation == Operation::choose) {
      a = choose(a, b, c);
      return;
    }
    a = a * b;
    if (operation == Operation::product_plus) {
      a = a + c;
    } else if (operation == Operation::product_minus) {
      a = a - c;
    } else {
      a = c - a;
    }
  }

  template <class Value>
  static SPALL_CALL Value of_others(Operation operation, Value a, Value b) {
    switch (operation) {
      case Operation::copy: return a;
      case Operation::negate: return -a;
      case Operation::sqrt: return sqrt(a);
      case Operation::abs: return abs(a);
      case Operation::divide: return a / b;
      default: return function_of(operation, a, b);
    }
  }
};

/// Results that depend on the time alone, worked out by the host for times that all lives share.
struct Timetable {
  u32 columns;
  u32 slots;   ///< table offset of the slot that each column fills
  u32 values;  ///< table offset of the rows

  template <class Real>
  SPALL_INLINE void load(u32 row, Real* into, const float* table) const {
    SPALL_NO_UNROLL
    for (u32 i = 0; i < columns; ++i) into[to_word(table[slots + i])] = table[values + row * columns + i];
  }
};

/// A margin in three programs, which run in this order.
struct Formula {
  Program once;     ///< what depends on the random variables alone
  Program of_time;  ///< what depends on the time alone; a Timetable can stand in for it
  Program rest;     ///< ends with the margin

  template <class Slots>
  SPALL_INLINE typename Slots::Value margin(const Slots& slots, const float* table) const {
    of_time.run(slots, table);
    return rest.run(slots, table);
  }
};

}  // namespace spall::kernel
