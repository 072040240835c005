#include "kernels/vp8_macroblocks.h"

#include <cstring>
#include <initializer_list>

#include "kernels/simd_target.h"

#define VP8_INLINE HWY_INLINE
#define VP8_UNROLL HWY_UNROLL(16)

PIXMILL_SIMD_BEGIN

constexpr hn::ScalableTag<int16_t> d;
constexpr hn::ScalableTag<uint16_t> du;
using V = hn::Vec<decltype(d)>;
using Mask = hn::Mask<decltype(d)>;
constexpr int kWidth = hn::MaxLanes(d);

HWY_INLINE V splat(int value) { return hn::Set(d, static_cast<int16_t>(value)); }
HWY_INLINE V load(const vp8::Lanes<int16_t>& lanes, int lane) { return hn::LoadU(d, &lanes[lane]); }
HWY_INLINE V load(const vp8::Lanes<uint8_t>& lanes, int lane) {
  return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, decltype(d)>(), &lanes[lane]));
}
HWY_INLINE void store(V a, vp8::Lanes<int16_t>& lanes, int lane) { hn::StoreU(a, d, &lanes[lane]); }

HWY_INLINE V saturatedSum(V a, V b) { return hn::SaturatedAdd(a, b); }
HWY_INLINE V highProduct(V a, V b) { return hn::MulHigh(a, b); }
HWY_INLINE V unsignedHighProduct(V a, V b) {
  return hn::BitCast(d, hn::MulHigh(hn::BitCast(du, a), hn::BitCast(du, b)));
}
HWY_INLINE V timesQ15(V a, V b) { return hn::MulFixedPoint15(a, b); }
HWY_INLINE V absOf(V a) { return hn::Abs(a); }
HWY_INLINE V minOf(V a, V b) { return hn::Min(a, b); }
HWY_INLINE V maxOf(V a, V b) { return hn::Max(a, b); }
HWY_INLINE Mask isLess(V a, V b) { return hn::Lt(a, b); }
HWY_INLINE Mask isEqual(V a, V b) { return hn::Eq(a, b); }
HWY_INLINE V choose(Mask mask, V yes, V no) { return hn::IfThenElse(mask, yes, no); }

template <int kBits>
HWY_INLINE V shiftedLeft(V a) {
  return hn::ShiftLeft<kBits>(a);
}
template <int kBits>
HWY_INLINE V shiftedRight(V a) {
  return hn::ShiftRight<kBits>(a);
}
template <int kBits>
HWY_INLINE V unsignedShiftedRight(V a) {
  return hn::BitCast(d, hn::ShiftRight<kBits>(hn::BitCast(du, a)));
}

#include "kernels/vp8_blocks-inl.h"
#include "kernels/vp8_reconstruct-inl.h"
#include "kernels/vp8_search-inl.h"

PIXMILL_SIMD_END(Vp8Kernels, .solve = solve, .reconstruct = reconstruct)
