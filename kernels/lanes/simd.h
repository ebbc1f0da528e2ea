// The lane operations of scalar.h on Highway vectors. This header is compiled once per instruction
// set, with SPALL_TARGET naming it. The types live in a namespace of that name, so the linker can
// never take one target's instance of a kernel template for another's.
#pragma once

// The vectors of SVE have no size that the compiler knows, so no struct can hold them. Its processors have
// NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#include <hwy/highway.h>

#include <concepts>

#include "kernels/lanes/scalar.h"

namespace spall::kernel::SPALL_TARGET {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::ScalableTag<float>;
using WordTag = hn::RebindToUnsigned<FloatTag>;
using IntTag = hn::RebindToSigned<FloatTag>;
using WideTag = hn::Repartition<u64, FloatTag>;

/// A lane type is several vectors, so that their dependency chains fill each other's latency. Six still leave
/// a polynomial, with its argument, within the 16 registers of AVX2.
constexpr u32 kParts = HWY_MAX_BYTES == 32 ? 6 : HWY_MAX_BYTES == 64 ? 4 : 3;
constexpr u32 kPartLanes = hn::MaxLanes(FloatTag{});
constexpr u32 kLanes = kParts * kPartLanes;
static_assert(HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128,
              "the compiler flags select no vector instruction set");

// Builds a `Type` whose part i is the expression.
#define SPALL_EACH_PART(Type, ...)                                                       \
  Type result;                                                                           \
  _Pragma("GCC unroll 8") for (u32 i = 0; i < kParts; ++i) result.part[i] = __VA_ARGS__; \
  return result

struct Masks {
  hn::Mask<FloatTag> part[kParts];
};

// Left to itself, GCC copies these structs in halves of a vector, and the next load then stalls.
#define SPALL_COPY_BY_PARTS(Type)                                                     \
  Type() = default;                                                                   \
  ~Type() = default;                                                                  \
  SPALL_INLINE Type(const Type& other) { *this = other; }                             \
  SPALL_INLINE Type& operator=(const Type& other) {                                   \
    _Pragma("GCC unroll 8") for (u32 i = 0; i < kParts; ++i) part[i] = other.part[i]; \
    return *this;                                                                     \
  }

struct Words {
  hn::Vec<WordTag> part[kParts];

  SPALL_COPY_BY_PARTS(Words)
  template <std::same_as<u32> T>
  SPALL_INLINE Words(T value) {
#pragma GCC unroll 8
    for (auto& vector : part) vector = hn::Set(WordTag{}, value);
  }
};

struct Floats {
  using Word = Words;
  using Mask = Masks;
  hn::Vec<FloatTag> part[kParts];

  SPALL_COPY_BY_PARTS(Floats)
  template <std::same_as<float> T>
  SPALL_INLINE Floats(T value) {
#pragma GCC unroll 8
    for (auto& vector : part) vector = hn::Set(FloatTag{}, value);
  }
};

#define SPALL_BINARY(Out, name, In, operation)                 \
  SPALL_INLINE Out name(const In& a, const In& b) {            \
    SPALL_EACH_PART(Out, hn::operation(a.part[i], b.part[i])); \
  }
SPALL_BINARY(Floats, operator+, Floats, Add)
SPALL_BINARY(Floats, operator-, Floats, Sub)
SPALL_BINARY(Floats, operator*, Floats, Mul)
SPALL_BINARY(Floats, operator/, Floats, Div)
SPALL_BINARY(Masks, operator<, Floats, Lt)
SPALL_BINARY(Masks, operator<=, Floats, Le)
SPALL_BINARY(Masks, operator>, Floats, Gt)
SPALL_BINARY(Masks, operator>=, Floats, Ge)
SPALL_BINARY(Masks, operator==, Floats, Eq)
SPALL_BINARY(Masks, operator&&, Masks, And)
SPALL_BINARY(Masks, operator||, Masks, Or)
SPALL_BINARY(Words, operator+, Words, Add)
SPALL_BINARY(Words, operator-, Words, Sub)
SPALL_BINARY(Words, operator&, Words, And)
SPALL_BINARY(Words, operator|, Words, Or)
SPALL_BINARY(Words, operator^, Words, Xor)

SPALL_INLINE Masks operator!(const Masks& a) { SPALL_EACH_PART(Masks, hn::Not(a.part[i])); }
SPALL_INLINE Floats operator-(const Floats& a) { SPALL_EACH_PART(Floats, hn::Neg(a.part[i])); }
SPALL_INLINE Words operator<<(const Words& a, int by) {
  SPALL_EACH_PART(Words, hn::ShiftLeftSame(a.part[i], by));
}
SPALL_INLINE Words operator>>(const Words& a, int by) {
  SPALL_EACH_PART(Words, hn::ShiftRightSame(a.part[i], by));
}

SPALL_INLINE bool any(const Masks& mask) {
  auto all = mask.part[0];
#pragma GCC unroll 8
  for (u32 i = 1; i < kParts; ++i) all = hn::Or(all, mask.part[i]);
  return !hn::AllFalse(FloatTag{}, all);
}
SPALL_INLINE Floats select(const Masks& mask, const Floats& yes, const Floats& no) {
  SPALL_EACH_PART(Floats, hn::IfThenElse(mask.part[i], yes.part[i], no.part[i]));
}
SPALL_INLINE Words select(const Masks& mask, const Words& yes, const Words& no) {
  SPALL_EACH_PART(Words, hn::IfThenElse(hn::RebindMask(WordTag{}, mask.part[i]), yes.part[i], no.part[i]));
}

#if HWY_ARCH_X86
SPALL_BINARY(Floats, min, Floats, Min)
SPALL_BINARY(Floats, max, Floats, Max)
#else
SPALL_INLINE Floats min(const Floats& a, const Floats& b) { return select(a < b, a, b); }
SPALL_INLINE Floats max(const Floats& a, const Floats& b) { return select(a > b, a, b); }
#endif
#undef SPALL_BINARY

SPALL_INLINE Floats fma(const Floats& a, const Floats& b, const Floats& c) {
  SPALL_EACH_PART(Floats, hn::MulAdd(a.part[i], b.part[i], c.part[i]));
}
SPALL_INLINE Floats sqrt(const Floats& x) { SPALL_EACH_PART(Floats, hn::Sqrt(x.part[i])); }
SPALL_INLINE Floats abs(const Floats& x) { SPALL_EACH_PART(Floats, hn::Abs(x.part[i])); }
SPALL_INLINE Floats ceil(const Floats& x) { SPALL_EACH_PART(Floats, hn::Ceil(x.part[i])); }
SPALL_INLINE Floats floor(const Floats& x) { SPALL_EACH_PART(Floats, hn::Floor(x.part[i])); }

SPALL_INLINE Words to_bits(const Floats& x) { SPALL_EACH_PART(Words, hn::BitCast(WordTag{}, x.part[i])); }
SPALL_INLINE Floats from_bits(const Words& x) { SPALL_EACH_PART(Floats, hn::BitCast(FloatTag{}, x.part[i])); }
SPALL_INLINE Floats to_real(const Words& x) {
  SPALL_EACH_PART(Floats, hn::ConvertTo(FloatTag{}, hn::BitCast(IntTag{}, x.part[i])));
}
SPALL_INLINE Masks is_less_as_signed(const Words& a, const Words& b) {
  SPALL_EACH_PART(Masks, hn::RebindMask(FloatTag{}, hn::Lt(hn::BitCast(IntTag{}, a.part[i]),
                                                           hn::BitCast(IntTag{}, b.part[i]))));
}
SPALL_INLINE Words to_word(const Floats& x) {
#if HWY_TARGET == HWY_AVX3
  // Highway's conversion spends three more instructions on overflow, which cannot happen here.
  SPALL_EACH_PART(Words, hn::Vec<WordTag>{_mm512_maskz_cvttps_epi32(0xffff, x.part[i].raw)});
#elif HWY_TARGET == HWY_AVX2
  SPALL_EACH_PART(Words, hn::Vec<WordTag>{_mm256_cvttps_epi32(x.part[i].raw)});
#else
  SPALL_EACH_PART(Words, hn::BitCast(WordTag{}, hn::ConvertTo(IntTag{}, x.part[i])));
#endif
}
SPALL_INLINE Floats gather(const float* table, const Words& index) {
  SPALL_EACH_PART(Floats, hn::GatherIndex(FloatTag{}, table, hn::BitCast(IntTag{}, index.part[i])));
}

/// Each block of four lanes from the table, at every fourth of the places.
template <class Tag>
SPALL_INLINE hn::Vec<Tag> load_blocks(Tag tag, const float* table, const u32* places) {
  if constexpr (hn::MaxLanes(Tag{}) == 4) {
    return hn::LoadU(tag, table + places[0]);
  } else {
    constexpr hn::Half<Tag> kHalf;
    return hn::Combine(tag, load_blocks(kHalf, table, places + hn::MaxLanes(kHalf)),
                       load_blocks(kHalf, table, places));
  }
}

/// Four floats that stand side by side from each index on. A load for each lane and a transposition take a
/// fraction of the time of four gathers.
SPALL_INLINE void gather_four(const float* table, const Words& index, Floats (&four)[4]) {
#pragma GCC unroll 8
  for (u32 i = 0; i < kParts; ++i) {
    u32 places[kPartLanes];
    hn::StoreU(index.part[i], WordTag{}, places);
    // Row r holds, in each block of four lanes, the floats of that block's lane r.
    const auto row = [&](u32 r) { return load_blocks(FloatTag{}, table, places + r); };
    const auto pairs = [](auto vector) { return hn::BitCast(WideTag{}, vector); };
    const auto first = row(0), second = row(1), third = row(2), fourth = row(3);
    const auto low01 = pairs(hn::InterleaveLower(first, second));
    const auto low23 = pairs(hn::InterleaveLower(third, fourth));
    const auto high01 = pairs(hn::InterleaveUpper(FloatTag{}, first, second));
    const auto high23 = pairs(hn::InterleaveUpper(FloatTag{}, third, fourth));
    four[0].part[i] = hn::BitCast(FloatTag{}, hn::InterleaveLower(low01, low23));
    four[1].part[i] = hn::BitCast(FloatTag{}, hn::InterleaveUpper(WideTag{}, low01, low23));
    four[2].part[i] = hn::BitCast(FloatTag{}, hn::InterleaveLower(high01, high23));
    four[3].part[i] = hn::BitCast(FloatTag{}, hn::InterleaveUpper(WideTag{}, high01, high23));
  }
}

SPALL_INLINE Words count_from(u32 first) {
  SPALL_EACH_PART(Words, hn::Iota(WordTag{}, first + i * kPartLanes));
}

/// Where each lane's element of an array of Floats lies, counted in floats.
SPALL_INLINE Words own_places(const Words& index) {
  SPALL_EACH_PART(Words, hn::Add(hn::Mul(index.part[i], hn::Set(WordTag{}, kLanes)),
                                 hn::Iota(WordTag{}, i * kPartLanes)));
}
SPALL_INLINE Floats read_own(const Floats* array, const Words& index) {
  return gather(reinterpret_cast<const float*>(array), own_places(index));
}
SPALL_INLINE void write_own(Floats* array, const Words& index, const Floats& value) {
  const Words places = own_places(index);
#pragma GCC unroll 8
  for (u32 i = 0; i < kParts; ++i) {
    hn::ScatterIndex(value.part[i], FloatTag{}, reinterpret_cast<float*>(array),
                     hn::BitCast(IntTag{}, places.part[i]));
  }
}

#undef SPALL_COPY_BY_PARTS

}  // namespace spall::kernel::SPALL_TARGET
