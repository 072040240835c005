#include "kernels/planar.h"

#include <algorithm>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

constexpr hn::ScalableTag<uint8_t> d8;
constexpr hn::ScalableTag<int16_t> d16;
constexpr hn::ScalableTag<uint16_t> du16;
constexpr hn::ScalableTag<int32_t> d32;
/// The bytes that widen into one vector of 16 bits.
constexpr hn::Half<decltype(d8)> dNarrow;
constexpr int kBytes = hn::MaxLanes(d8);
constexpr int kShorts = hn::MaxLanes(d16);

const PlanarKernels& twin() { return kernelsAt<PlanarKernels>(SimdLevel::portable); }

template <class D>
HWY_INLINE hn::Vec<D> widened(D d, const uint8_t* bytes) {
  return hn::PromoteTo(d, hn::LoadU(dNarrow, bytes));
}

void mix(const uint8_t* const* rows, const Mixture& mixture, int width, uint8_t* out) {
  const auto firstTwo = hn::OddEven(hn::Set(d16, mixture.weights[1]), hn::Set(d16, mixture.weights[0]));
  const auto third = hn::Set(d16, mixture.weights[2]);
  const auto offset = hn::Set(d32, mixture.offset);
  const auto zero = hn::Zero(d16);
  const uint8_t *rowA = rows[0], *rowB = rows[1], *rowC = rows[2];
  for (int x = 0; x < width; x += kShorts) {
    const auto a = widened(d16, rowA + x);
    const auto b = widened(d16, rowB + x);
    const auto c = widened(d16, rowC + x);
    const auto low = hn::Add(hn::WidenMulPairwiseAdd(d32, hn::InterleaveLower(d16, a, b), firstTwo),
                             hn::WidenMulPairwiseAdd(d32, hn::InterleaveLower(d16, c, zero), third));
    const auto high = hn::Add(hn::WidenMulPairwiseAdd(d32, hn::InterleaveUpper(d16, a, b), firstTwo),
                              hn::WidenMulPairwiseAdd(d32, hn::InterleaveUpper(d16, c, zero), third));
    const auto mixed = hn::ReorderDemote2To(d16, hn::ShiftRight<Mixture::kBits>(hn::Add(low, offset)),
                                            hn::ShiftRight<Mixture::kBits>(hn::Add(high, offset)));
    hn::StoreU(hn::DemoteTo(dNarrow, mixed), dNarrow, out + x);
  }
}

void halve(const uint8_t* upper, const uint8_t* lower, int sourceWidth, uint8_t* out) {
  const int last = sourceWidth - 1;
  const auto lastMean = static_cast<uint8_t>((upper[last] + lower[last] + 1) / 2);
  for (int x = 0; x < sourceWidth; x += kBytes) {
    const auto sum = hn::Add(hn::SumsOf2(hn::LoadU(d8, upper + x)), hn::SumsOf2(hn::LoadU(d8, lower + x)));
    const auto mean = hn::BitCast(d16, hn::ShiftRight<2>(hn::Add(sum, hn::Set(du16, 2))));
    hn::StoreU(hn::DemoteTo(dNarrow, mean), dNarrow, out + x / 2);
  }
  if (sourceWidth % 2 == 1) out[last / 2] = lastMean;
}

/// Only AVX-512 looks up more than 16 entries at once, which is what it takes to beat plain loads.
void lookUp(const uint8_t* row, const uint8_t* table, int width, uint8_t* out) {
#if HWY_TARGET == HWY_AVX3_DL
  const __m512i first = hn::LoadU(d8, table).raw;
  const __m512i second = hn::LoadU(d8, table + kBytes).raw;
  const __m512i third = hn::LoadU(d8, table + 2 * kBytes).raw;
  const __m512i fourth = hn::LoadU(d8, table + 3 * kBytes).raw;
  for (int x = 0; x < width; x += kBytes) {
    const __m512i values = hn::LoadU(d8, row + x).raw;
    _mm512_storeu_si512(
        out + x, _mm512_mask_blend_epi8(_mm512_movepi8_mask(values), _mm512_permutex2var_epi8(first, values, second),
                                        _mm512_permutex2var_epi8(third, values, fourth)));
  }
#else
  twin().lookUp(row, table, width, out);
#endif
}

void blend(const uint8_t* top, const uint8_t* alpha, const uint8_t* bottom, int width, uint8_t* out) {
  int x = 0;
  for (; x + kShorts <= width; x += kShorts) {
    const auto weight = widened(du16, alpha + x);
    const auto under = hn::MulAdd(widened(du16, bottom + x), hn::Sub(hn::Set(du16, 255), weight), hn::Set(du16, 128));
    // Times 257 over 65536 is a division by 255, exact for these sums.
    const auto blended = hn::MulHigh(hn::MulAdd(widened(du16, top + x), weight, under), hn::Set(du16, 257));
    hn::StoreU(hn::DemoteTo(dNarrow, hn::BitCast(d16, blended)), dNarrow, out + x);
  }
  twin().blend(top + x, alpha + x, bottom + x, width - x, out + x);
}

void mirror(const uint8_t* row, int width, uint8_t* out) {
  int x = 0;
  for (; x + kBytes <= width; x += kBytes)
    hn::StoreU(hn::Reverse(d8, hn::LoadU(d8, row + width - x - kBytes)), d8, out + x);
  twin().mirror(row, width - x, out + x);
}

constexpr int kTile = 16;

/// Interleaving row i with row i + 8, four times over, transposes 16 by 16.
HWY_INLINE void transposeTile(const uint8_t* rows, ptrdiff_t stride, uint8_t* out, ptrdiff_t outStride) {
  constexpr hn::Full128<uint8_t> d;
  hn::Vec<decltype(d)> tiles[2][kTile];
  HWY_UNROLL(16)
  for (int i = 0; i < kTile; i++) tiles[0][i] = hn::LoadU(d, rows + i * stride);
  HWY_UNROLL(4)
  for (int round = 0; round < 4; round++) {
    const auto* from = tiles[round % 2];
    auto* to = tiles[1 - round % 2];
    HWY_UNROLL(8)
    for (int i = 0; i < kTile / 2; i++) {
      to[i * 2] = hn::InterleaveLower(d, from[i], from[i + kTile / 2]);
      to[i * 2 + 1] = hn::InterleaveUpper(d, from[i], from[i + kTile / 2]);
    }
  }
  HWY_UNROLL(16)
  for (int i = 0; i < kTile; i++) hn::StoreU(tiles[0][i], d, out + i * outStride);
}

void transpose(const uint8_t* rows, ptrdiff_t stride, Size size, uint8_t* out, ptrdiff_t outStride) {
  if (size.width < kTile || size.height < kTile) return twin().transpose(rows, stride, size, out, outStride);
  // 64 rows at a time fill whole cache lines of the result. The last tiles overlap those before them.
  for (int top = 0; top < size.height; top += 64) {
    for (int left = 0; left < size.width; left += kTile) {
      const int x = std::min(left, size.width - kTile);
      for (int next = top; next < std::min(top + 64, size.height); next += kTile) {
        const int y = std::min(next, size.height - kTile);
        transposeTile(rows + y * stride + x, stride, out + x * outStride + y, outStride);
      }
    }
  }
}

PIXMILL_SIMD_END(PlanarKernels, .mix = mix, .halve = halve, .lookUp = lookUp, .blend = blend, .mirror = mirror,
                 .transpose = transpose)
