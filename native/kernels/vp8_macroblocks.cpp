#include "kernels/vp8_macroblocks.h"

#include <algorithm>
#include <cstdlib>

#define VP8_INLINE inline
#define VP8_UNROLL

namespace pixmill {
namespace {

/// One lane, which wraps as the lanes of a vector do.
struct V {
  int16_t value;
};
using Mask = bool;
constexpr int kWidth = 1;

V splat(int value) { return {static_cast<int16_t>(value)}; }
uint32_t unsignedOf(V a) { return static_cast<uint16_t>(a.value); }
V load(const vp8::Lanes<uint8_t>& lanes, int lane) { return splat(lanes[lane]); }
V load(const vp8::Lanes<int16_t>& lanes, int lane) { return splat(lanes[lane]); }
void store(V a, vp8::Lanes<int16_t>& lanes, int lane) { lanes[lane] = a.value; }

V operator+(V a, V b) { return splat(a.value + b.value); }
V operator-(V a, V b) { return splat(a.value - b.value); }
V operator*(V a, V b) { return splat(a.value * b.value); }
V saturatedSum(V a, V b) { return splat(std::clamp(a.value + b.value, INT16_MIN, INT16_MAX)); }
V highProduct(V a, V b) { return splat((a.value * b.value) >> 16); }
V unsignedHighProduct(V a, V b) { return splat(static_cast<int>((unsignedOf(a) * unsignedOf(b)) >> 16)); }
V timesQ15(V a, V b) { return splat((a.value * b.value + (1 << 14)) >> 15); }
V absOf(V a) { return splat(std::abs(a.value)); }
V minOf(V a, V b) { return splat(std::min(a.value, b.value)); }
V maxOf(V a, V b) { return splat(std::max(a.value, b.value)); }
Mask isLess(V a, V b) { return a.value < b.value; }
Mask isEqual(V a, V b) { return a.value == b.value; }
V choose(Mask mask, V yes, V no) { return mask ? yes : no; }

template <int kBits>
V shiftedLeft(V a) {
  return splat(a.value * (1 << kBits));
}
template <int kBits>
V shiftedRight(V a) {
  return splat(a.value >> kBits);
}
template <int kBits>
V unsignedShiftedRight(V a) {
  return splat(static_cast<int>(unsignedOf(a) >> kBits));
}

#include "kernels/vp8_blocks-inl.h"
#include "kernels/vp8_search-inl.h"

}  // namespace

PIXMILL_PORTABLE_KERNELS(Vp8Kernels, .solve = solve)

}  // namespace pixmill
