#include "formats/xcf/sample_coding.h"

#include <bit>
#include <cmath>
#include <cstring>

#include "core/srgb_curve.h"

namespace pixmill::xcf {
namespace {

// A half's exponent and fraction, moved to their places in a float, make a number that is too small by this factor.
constexpr float kHalfScale = 0x1p112F;

float fromHalf(uint32_t bits) {
  return std::bit_cast<float>((bits & 0x8000) << 16 | (bits & 0x7FFF) << 13) * kHalfScale;
}

/// For values from 0 to 1.
uint32_t toHalf(float value) { return (std::bit_cast<uint32_t>(value / kHalfScale) + 0x1000) >> 13; }

double fullScaleOf(int bytes) { return static_cast<double>((uint64_t{1} << 8 * bytes) - 1); }

}  // namespace

SampleCoding::SampleCoding(const Storage& storage, const Drawable& drawable, bool isIndexed)
    : storage_(storage),
      storedBands_(drawable.bands),
      isIndexed_(isIndexed),
      hasLinearColour_(drawable.isColour && storage.isLinear() && !isIndexed),
      sampleBytes_(storage.sampleType >= SampleType::Half                     ? 4
                   : storage.sampleType != SampleType::U8 || hasLinearColour_ ? 2
                                                                              : 1) {}

bool SampleCoding::isLinear(size_t sample) const {
  return hasLinearColour_ && (storedBands_ % 2 == 1 || (sample + 1) % storedBands_ != 0);
}

double SampleCoding::read(const uint8_t* stored) const {
  const int bytes = storage_.sampleBytes();
  uint64_t bits = 0;
  for (int i = 0; i < bytes; i++) bits = bits << 8 | stored[storage_.littleEndian ? bytes - 1 - i : i];
  switch (storage_.sampleType) {
    case SampleType::Half: return fromHalf(static_cast<uint32_t>(bits));
    case SampleType::Float: return std::bit_cast<float>(static_cast<uint32_t>(bits));
    case SampleType::Double: return std::bit_cast<double>(bits);
    default: return static_cast<double>(bits) / fullScaleOf(bytes);
  }
}

void SampleCoding::write(double value, uint8_t* stored) const {
  const int bytes = storage_.sampleBytes();
  uint64_t bits = 0;
  switch (storage_.sampleType) {
    case SampleType::Half: bits = toHalf(static_cast<float>(value)); break;
    case SampleType::Float: bits = std::bit_cast<uint32_t>(static_cast<float>(value)); break;
    case SampleType::Double: bits = std::bit_cast<uint64_t>(value); break;
    default: bits = std::llround(value * fullScaleOf(bytes));
  }
  for (int i = 0; i < bytes; i++)
    stored[storage_.littleEndian ? i : bytes - 1 - i] = static_cast<uint8_t>(bits >> 8 * i);
}

void SampleCoding::decode(const uint8_t* stored, uint8_t* picture, size_t pixels) const {
  if (isIndexed_) {
    for (size_t i = 0; i < pixels; i++, stored += storedBands_, picture += bands()) {
      std::memcpy(picture, storage_.palette.data() + size_t{3} * stored[0], 3);
      if (storedBands_ == 2) picture[3] = stored[1];
    }
    return;
  }
  const size_t count = pixels * storedBands_;
  if (sampleBytes_ == 1) {
    std::memcpy(picture, stored, count);
    return;
  }
  constexpr double kBrightest = 65504;
  const SrgbCurve& curve = SrgbCurve::get();
  for (size_t i = 0, step = storage_.sampleBytes(); i < count; i++) {
    const double number = read(stored + i * step);
    auto value = static_cast<float>(std::isnan(number) ? 0 : std::clamp(number, -kBrightest, kBrightest));
    if (isLinear(i)) value = curve.toEncoded(value);
    if (sampleBytes_ == 2) {
      reinterpret_cast<uint16_t*>(picture)[i] = quantised<uint16_t>(value);
    } else {
      reinterpret_cast<float*>(picture)[i] = value;
    }
  }
}

void SampleCoding::encode(const uint8_t* picture, uint8_t* stored, size_t pixels) const {
  const size_t count = pixels * storedBands_;
  if (sampleBytes_ == 1) {
    std::memcpy(stored, picture, count);
    return;
  }
  const SrgbCurve& curve = SrgbCurve::get();
  for (size_t i = 0, step = storage_.sampleBytes(); i < count; i++) {
    const double value = reinterpret_cast<const uint16_t*>(picture)[i] / fullScaleOf(2);
    write(isLinear(i) ? curve.toLinear(static_cast<float>(value)) : value, stored + i * step);
  }
}

}  // namespace pixmill::xcf
