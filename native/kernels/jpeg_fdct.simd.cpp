#include "kernels/jpeg_fdct.h"

#include <utility>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

using namespace jpeg;

constexpr hn::ScalableTag<int16_t> d;
constexpr int kWidth = hn::MaxLanes(d);
constexpr int kBlocksPerVector = kWidth / kBlockSide;
using Shorts = hn::Vec<decltype(d)>;

struct Eight {
  Shorts at[kBlockSide];
};

/// Calls `body` with 0 to 7, unrolled, so that an `Eight` stays in registers.
template <class Body>
HWY_INLINE void forEight(const Body& body) {
  HWY_UNROLL(8)
  for (int i = 0; i < kBlockSide; i++) body(i);
}

template <class Lane>
HWY_INLINE void interleave(Shorts a, Shorts b, Shorts& lower, Shorts& upper) {
  constexpr hn::Repartition<Lane, decltype(d)> tag;
  lower = hn::BitCast(d, hn::InterleaveLower(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
  upper = hn::BitCast(d, hn::InterleaveUpper(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
}

/// Within each 128 bits.
HWY_INLINE Eight transposed(const Eight& in) {
  Eight twos;
  Eight fours;
  Eight out;
  HWY_UNROLL(4)
  for (int i = 0; i < 8; i += 2) interleave<int16_t>(in.at[i], in.at[i + 1], twos.at[i], twos.at[i + 1]);
  HWY_UNROLL(4)
  for (int i = 0; i < 4; i++) {
    const int from = i / 2 * 4 + i % 2;
    interleave<int32_t>(twos.at[from], twos.at[from + 2], fours.at[i * 2], fours.at[i * 2 + 1]);
  }
  HWY_UNROLL(4)
  for (int i = 0; i < 4; i++) interleave<int64_t>(fours.at[i], fours.at[i + 4], out.at[i * 2], out.at[i * 2 + 1]);
  return out;
}

HWY_INLINE Shorts times(Shorts values, int16_t fraction) { return hn::MulFixedPoint15(values, hn::Set(d, fraction)); }

HWY_INLINE Eight transformed(const Eight& in, const Cosines& c) {
  const Shorts s0 = in.at[0] + in.at[7], s1 = in.at[1] + in.at[6], s2 = in.at[2] + in.at[5], s3 = in.at[3] + in.at[4];
  const Shorts d0 = in.at[0] - in.at[7], d1 = in.at[1] - in.at[6], d2 = in.at[2] - in.at[5], d3 = in.at[3] - in.at[4];
  return {{times((s0 + s3) + (s1 + s2), c[4]), times(d0, c[1]) + times(d1, c[3]) + times(d2, c[5]) + times(d3, c[7]),
           times(s0 - s3, c[2]) + times(s1 - s2, c[6]),
           times(d0, c[3]) - times(d1, c[7]) - times(d2, c[1]) - times(d3, c[5]), times((s0 + s3) - (s1 + s2), c[4]),
           times(d0, c[5]) - times(d1, c[1]) + times(d2, c[7]) + times(d3, c[3]),
           times(s0 - s3, c[6]) - times(s1 - s2, c[2]),
           times(d0, c[7]) - times(d1, c[5]) + times(d2, c[3]) - times(d3, c[1])}};
}

HWY_INLINE Shorts centredSamples(const uint8_t* samples) {
  const Shorts wide = hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, decltype(d)>(), samples));
  return hn::ShiftLeft<kSampleShift>(wide - hn::Set(d, 128));
}

template <int... part>
HWY_INLINE void storeToBlocks(Shorts values, int16_t* first, std::integer_sequence<int, part...> /*parts*/) {
  (hn::Store(hn::ExtractBlock<part>(values), hn::Full128<int16_t>(), first + part * kBlockArea), ...);
}

// After the columns, each lane follows one block, so that the order of a file costs no shuffles of its own.
void forward(const uint8_t* samples, size_t stride, int count, const Quantiser* quantisers, int16_t* blocks) {
  Shorts byRow[kBlockSide][kBlockSide];
  Shorts coefficients[kBlockArea];
  for (int block = 0; block < count; block += kWidth, samples += kWidth * kBlockSide, blocks += kWidth * kBlockArea) {
    Eight in;
    for (int part = 0; part < kBlockSide; part++) {
      forEight([&](int y) { in.at[y] = centredSamples(samples + y * stride + part * kWidth); });
      const Eight out = transformed(in, kColumnCosines);
      forEight([&](int v) { byRow[v][part] = out.at[v]; });
    }
    for (int v = 0; v < kBlockSide; v++) {
      forEight([&](int part) { in.at[part] = byRow[v][part]; });
      const Eight out = transformed(transposed(in), kRowCosines);
      forEight([&](int u) {
        const Quantiser& quantiser = quantisers[v * kBlockSide + u];
        coefficients[v * kBlockSide + u] =
            times(hn::MulHigh(out.at[u], hn::Set(d, quantiser.reciprocal)), quantiser.scale);
      });
    }
    for (int position = 0; position < kBlockArea; position += kBlockSide) {
      forEight([&](int i) { in.at[i] = coefficients[kZigzag[position + i]]; });
      const Eight out = transposed(in);
      forEight([&](int part) {
        storeToBlocks(out.at[part], blocks + part * kBlocksPerVector * kBlockArea + position,
                      std::make_integer_sequence<int, kBlocksPerVector>());
      });
    }
  }
}

PIXMILL_SIMD_END(JpegFdctKernels, .forward = forward)
