#include "kernels/running_sum.h"

#include <cstring>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

/// Whole pixels of one block are summed by doubling. Only the addition of the carry waits for the block before.
template <typename Sample, int kStep>
void accumulateAs(const uint8_t* in, size_t count, uint8_t* out) {
  constexpr hn::Full128<Sample> d;
  constexpr hn::Full128<uint8_t> bytes;
  constexpr int kPixel = kStep * sizeof(Sample);
  constexpr int kUsed = 16 / kPixel * kPixel;
  alignas(16) uint8_t places[16];
  for (int i = 0; i < 16; i++) places[i] = static_cast<uint8_t>(kUsed - kPixel + i % kPixel);
  const auto lastPixel = hn::Load(bytes, places);

  const size_t length = count * sizeof(Sample);
  auto carry = hn::Zero(d);
  size_t at = 0;
  for (; at + 16 <= length; at += kUsed) {
    auto sums = hn::BitCast(d, hn::LoadU(bytes, in + at));
    sums = sums + hn::ShiftLeftBytes<kPixel>(d, sums);
    if constexpr (kPixel * 2 < kUsed) sums = sums + hn::ShiftLeftBytes<kPixel * 2>(d, sums);
    if constexpr (kPixel * 4 < kUsed) sums = sums + hn::ShiftLeftBytes<kPixel * 4>(d, sums);
    if constexpr (kPixel * 8 < kUsed) sums = sums + hn::ShiftLeftBytes<kPixel * 8>(d, sums);
    hn::StoreU(hn::BitCast(bytes, sums + carry), bytes, out + at);
    carry = carry + hn::BitCast(d, hn::TableLookupBytes(hn::BitCast(bytes, sums), lastPixel));
  }
  for (; at < length; at += sizeof(Sample)) {
    Sample sum = 0;
    Sample before = 0;
    std::memcpy(&sum, in + at, sizeof sum);
    if (at >= kPixel) std::memcpy(&before, out + at - kPixel, sizeof before);
    sum += before;
    std::memcpy(out + at, &sum, sizeof sum);
  }
}

template <typename Sample>
void accumulateAs(const uint8_t* in, size_t count, int step, uint8_t* out) {
  switch (step) {
    case 1: return accumulateAs<Sample, 1>(in, count, out);
    case 2: return accumulateAs<Sample, 2>(in, count, out);
    case 3: return accumulateAs<Sample, 3>(in, count, out);
    default: return accumulateAs<Sample, 4>(in, count, out);
  }
}

void accumulate(const uint8_t* in, size_t count, int sampleBytes, int step, uint8_t* out) {
  if (sampleBytes > 2 || step > 4) {
    return kernelsAt<RunningSumKernels>(SimdLevel::portable).accumulate(in, count, sampleBytes, step, out);
  }
  sampleBytes == 1 ? accumulateAs<uint8_t>(in, count, step, out) : accumulateAs<uint16_t>(in, count, step, out);
}

PIXMILL_SIMD_END(RunningSumKernels, .accumulate = accumulate)
