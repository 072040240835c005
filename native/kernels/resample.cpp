#include "kernels/resample.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace pixmill {
namespace {

int roundedShift(int value, int bits) { return (value + (1 << (bits - 1))) >> bits; }

template <typename Sample>
void filterRows(const RowTaps& taps, int width, FineSample* out) {
  constexpr int kShift = sizeof(Sample) == 1 ? kWeightBits - kFineBits : kWeightBits;
  for (int x = 0; x < width; x++) {
    int sum = 0;
    for (int i = 0; i < taps.count; i++) sum += static_cast<const Sample*>(taps.rows[i])[x] * taps.weights[i];
    const int value = roundedShift(sum, kShift);
    out[x] = static_cast<FineSample>(sizeof(Sample) == 1 ? std::clamp(value, 0, kFineWhite) : value);
  }
}

template <typename Sample>
void filterColumns(const Band& band, const ColumnTaps& taps, Sample* out, size_t outStride) {
  for (int y = 0; y < band.rows; y++) {
    for (int x = 0; x < taps.width; x++) {
      const FineSample* samples = band.samples + y * band.stride + taps.firsts[x];
      const int16_t* weights = taps.weights + static_cast<size_t>(x) * taps.count;
      int sum = 0;
      for (int i = 0; i < taps.count; i++) sum += samples[i] * weights[i];
      out[y * outStride + x] =
          static_cast<Sample>(sizeof(Sample) == 1 ? std::clamp(roundedShift(sum, kWeightBits + kFineBits), 0, 255)
                                                  : std::clamp(roundedShift(sum, kWeightBits), INT16_MIN, INT16_MAX));
    }
  }
}

void premultiply(const uint8_t* const* planes, int count, int width, FineSample* const* out) {
  const uint8_t* alpha = planes[count - 1];
  for (int x = 0; x < width; x++) {
    for (int c = 0; c < count - 1; c++) {
      out[c][x] = static_cast<FineSample>(((planes[c][x] * alpha[x] + 1) * kPremultiplyFactor) >> 16);
    }
    out[count - 1][x] = static_cast<FineSample>(alpha[x] << kFineBits);
  }
}

void unpremultiply(const FineSample* const* planes, int count, int width, uint8_t* const* out) {
  for (int x = 0; x < width; x++) {
    const int alpha = planes[count - 1][x];
    const auto rounded = static_cast<unsigned>(std::clamp(roundedShift(alpha, kFineBits), 0, 255));
    const auto steps = static_cast<float>(rounded < kFaintAlpha ? std::bit_ceil(rounded + 1) - 1 : 255);
    const int divisor = std::max(1, alpha);
    const float scale = steps / static_cast<float>(divisor);
    for (int c = 0; c < count - 1; c++) {
      const float step = std::nearbyint(static_cast<float>(planes[c][x]) * scale);
      out[c][x] = static_cast<uint8_t>(std::clamp(std::lrint(step * (255 / std::max(steps, 1.0F))), 0L, 255L));
    }
    out[count - 1][x] = static_cast<uint8_t>(rounded);
  }
}

void addDetail(const uint8_t* row, const FineSample* blurred, int16_t amount, int width, uint8_t* out) {
  for (int x = 0; x < width; x++) {
    const int detail = roundedShift(((row[x] << kFineBits) - blurred[x]) * amount, kFineBits + kDetailBits);
    out[x] = static_cast<uint8_t>(std::clamp(row[x] + detail, 0, 255));
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(ResampleKernels, .filterByteRows = filterRows<uint8_t>,
                         .filterFineRows = filterRows<FineSample>, .filterColumnsToBytes = filterColumns<uint8_t>,
                         .filterColumnsToFine = filterColumns<FineSample>, .premultiply = premultiply,
                         .unpremultiply = unpremultiply, .addDetail = addDetail)

}  // namespace pixmill
