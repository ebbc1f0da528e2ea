// A margin compiled to arithmetic on registers. It has no jumps and no calls.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

constexpr u32 kMaxRegisters = 256;

enum class Operation : u32 {
  constant,
  add,
  subtract,
  multiply,
  divide,
  negate,
  power,
  exp,
  log,
  sqrt,
  erfc,
  abs,
  min,
  max
};

/// An instruction is two words of the table: operation, result, first and second operand, a byte
/// each from the top; and the value of a constant.
struct Program {
  u32 offset, instructions;

  template <class Real>
  SPALL_CALL void run(Real* registers, const float* table) const {
    const float* code = table + offset;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < instructions; ++i, code += 2) {
      const u32 word = to_bits(code[0]);
      const Real& a = registers[word >> 8 & 0xffU];
      const Real& b = registers[word & 0xffU];
      Real& result = registers[word >> 16 & 0xffU];
      switch (static_cast<Operation>(word >> 24)) {
        case Operation::constant: result = code[1]; break;
        case Operation::add: result = a + b; break;
        case Operation::subtract: result = a - b; break;
        case Operation::multiply: result = a * b; break;
        case Operation::divide: result = a / b; break;
        case Operation::negate: result = -a; break;
        case Operation::power: result = any_power(a, b); break;
        case Operation::exp: result = any_exp(a); break;
        case Operation::log: result = any_log(a); break;
        case Operation::sqrt: result = sqrt(a); break;
        case Operation::erfc: result = select(is_number(a), erfc(a), a); break;
        case Operation::abs: result = abs(a); break;
        // min and max pass on a NaN in their second operand by themselves.
        case Operation::min: result = select(is_number(a), min(a, b), a); break;
        case Operation::max: result = select(is_number(a), max(a, b), a); break;
      }
    }
  }

  template <class Real>
  static SPALL_INLINE MaskOf<Real> is_number(const Real& x) {
    return abs(x) >= 0.0F;
  }

 private:
  // Unlike the elementary functions, these take any argument and give NaN and infinity as IEEE does.
  static constexpr u32 kInfinityBits = 0x7f800000U;
  static constexpr u32 kNanBits = 0x7fc00000U;

  template <class Real>
  static SPALL_INLINE Real any_exp(const Real& x) {
    return select(x <= 88.7F, exp(x), x + from_bits(kInfinityBits));
  }

  template <class Real>
  static SPALL_INLINE Real any_log(const Real& x) {
    const auto small = x < 0x1p-100F;
    const Real value = log(x * select(small, 0x1p32F, 1.0F)) - select(small, 22.1807098F, 0.0F);
    const Real edge = select(x == 0.0F, -from_bits(kInfinityBits), select(x > 0.0F, x, from_bits(kNanBits)));
    return select(x > 0.0F && x < from_bits(kInfinityBits), value, edge);
  }

  template <class Real>
  static SPALL_CALL Real any_power(const Real& x, const Real& y) {
    const Real size = select(y == 0.0F && is_number(x), 1.0F, any_exp(y * any_log(abs(x))));
    const Real half = y * 0.5F;
    const Real negative =
        select(floor(y) == y, select(floor(half) == half, size, -size), from_bits(kNanBits));
    return select(x < 0.0F, negative, size);
  }
};

}  // namespace spall::kernel
