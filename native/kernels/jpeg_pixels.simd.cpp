#include "kernels/jpeg_pixels.h"

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

using namespace jpeg;

constexpr hn::ScalableTag<int16_t> d;
constexpr hn::Rebind<uint8_t, decltype(d)> narrow;
constexpr int kWidth = hn::MaxLanes(d);
using Shorts = hn::Vec<decltype(d)>;

HWY_INLINE Shorts load(const uint8_t* samples) { return hn::PromoteTo(d, hn::LoadU(narrow, samples)); }
HWY_INLINE Shorts tripled(Shorts values) { return values + values + values; }

void interpolate(const uint8_t* nearer, const uint8_t* farther, int width, Rounding rounding, uint8_t* out) {
  constexpr hn::Repartition<uint8_t, decltype(d)> bytes;
  for (int x = 0; x < width; x += kWidth) {
    const Shorts middle = tripled(tripled(load(nearer + x)) + load(farther + x));
    const Shorts left = tripled(load(nearer + x - 1)) + load(farther + x - 1);
    const Shorts right = tripled(load(nearer + x + 1)) + load(farther + x + 1);
    const Shorts even = hn::ShiftRight<4>(middle + left + hn::Set(d, static_cast<int16_t>(rounding.even)));
    const Shorts odd = hn::ShiftRight<4>(middle + right + hn::Set(d, static_cast<int16_t>(rounding.odd)));
    hn::StoreU(hn::BitCast(bytes, even | hn::ShiftLeft<8>(odd)), bytes, out + 2 * x);
  }
}

/// Rounded, with 16 bits of fraction in the weight.
HWY_INLINE Shorts weighted(Shorts values, int16_t weight) {
  return hn::ShiftRight<1>(hn::MulHigh(values + values, hn::Set(d, weight)) + hn::Set(d, 1));
}

HWY_INLINE Shorts weightedSum(Shorts a, int16_t aWeight, Shorts b, int16_t bWeight) {
  constexpr hn::Repartition<int32_t, decltype(d)> wide;
  const Shorts weights = hn::InterleaveLower(d, hn::Set(d, aWeight), hn::Set(d, bWeight));
  const auto lower = hn::WidenMulPairwiseAdd(wide, hn::InterleaveLower(d, a, b), weights) + hn::Set(wide, 32768);
  const auto upper = hn::WidenMulPairwiseAdd(wide, hn::InterleaveUpper(d, a, b), weights) + hn::Set(wide, 32768);
  return hn::ReorderDemote2To(d, hn::ShiftRight<16>(lower), hn::ShiftRight<16>(upper));
}

// Whole units are taken out of the weights, to make them fit 16 bits.
void toRgb(const uint8_t* const* yCbCr, int width, uint8_t* const* rgb) {
  for (int x = 0; x < width; x += kWidth) {
    const Shorts luma = load(yCbCr[0] + x);
    const Shorts cb = load(yCbCr[1] + x) - hn::Set(d, 128);
    const Shorts cr = load(yCbCr[2] + x) - hn::Set(d, 128);
    const Shorts green = luma - cr + weightedSum(cb, kCbToGreen, cr, kCrToGreen + 65536);
    hn::StoreU(hn::DemoteTo(narrow, luma + cr + weighted(cr, kCrToRed - 65536)), narrow, rgb[0] + x);
    hn::StoreU(hn::DemoteTo(narrow, green), narrow, rgb[1] + x);
    hn::StoreU(hn::DemoteTo(narrow, luma + cb + cb + weighted(cb, kCbToBlue - 131072)), narrow, rgb[2] + x);
  }
}

PIXMILL_SIMD_END(JpegPixelKernels, .interpolate = interpolate, .toRgb = toRgb)
