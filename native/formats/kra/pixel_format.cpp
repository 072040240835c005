#include "formats/kra/pixel_format.h"

#include <bit>
#include <cstring>

#include "core/srgb_curve.h"
#include "formats/layered/lab.h"

namespace pixmill::kra {
namespace {

using Type = PixelFormat::Type;

float sampleAt(const uint8_t* bytes, Type type) {
  if (type == Type::Byte) return static_cast<float>(bytes[0]) / 255;
  const uint32_t low = bytes[0] | bytes[1] << 8;
  if (type == Type::Short) return static_cast<float>(low) / 65535;
  if (type == Type::Float) return std::bit_cast<float>(low | bytes[2] << 16 | uint32_t{bytes[3]} << 24);
  // A half's exponent and fraction in a float's places are too small by the difference of the two biases.
  return std::bit_cast<float>((low & 0x8000) << 16 | (low & 0x7FFF) << 13) * 0x1p112F;
}

template <typename Sample>
void convert(const PixelFormat& format, const uint8_t* stored, int count, Sample* out) {
  const bool isWhole = format.type == Type::Byte || format.type == Type::Short;
  const int bands = format.bands();
  std::array<float, 5> pixel{};
  for (int i = 0; i < count; i++) {
    for (int c = 0; c < bands; c++, stored += format.sampleBytes()) pixel[c] = sampleAt(stored, format.type);
    if (format.model == ColourModel::Rgb && isWhole) std::swap(pixel[0], pixel[2]);
    // Floating-point inks are percentages.
    for (int c = 0; c < 4 && format.model == ColourModel::Cmyk && !isWhole; c++) pixel[c] /= 100;
    if (format.model == ColourModel::Lab) {
      const layered::Triple whole{pixel[0] * 100, pixel[1] * 255 - 128, pixel[2] * 255 - 128};
      std::ranges::copy(layered::srgbOfLab(isWhole ? whole : layered::Triple{pixel[0], pixel[1], pixel[2]}),
                        pixel.begin());
    }
    for (int c = 0; c < bands; c++) *out++ = quantised<Sample>(pixel[c]);
  }
}

}  // namespace

std::optional<PixelFormat> PixelFormat::named(std::string_view name) {
  PixelFormat format;
  if (name.starts_with("RGBA") || name.starts_with("RgbA")) {
    format.model = ColourModel::Rgb;
  } else if (name.starts_with("CMYK")) {
    format.model = ColourModel::Cmyk;
  } else if (name.starts_with("LABA")) {
    format.model = ColourModel::Lab;
  } else if (!name.starts_with("GRAYA") && !name.starts_with("GrayF")) {
    return {};
  }
  if (name.ends_with("F32")) {
    format.type = Type::Float;
  } else if (name.ends_with("F16")) {
    format.type = Type::Half;
  } else if (name.ends_with("16") || name == "LABA") {
    format.type = Type::Short;
  }
  return format;
}

void PixelFormat::decode(const uint8_t* stored, int count, uint8_t* samples) const {
  if (isDeep()) return convert(*this, stored, count, reinterpret_cast<uint16_t*>(samples));
  if (model == ColourModel::Lab) return convert(*this, stored, count, samples);
  std::memcpy(samples, stored, static_cast<size_t>(count) * pixelBytes());
  for (int i = 0; i < count && model == ColourModel::Rgb; i++) std::swap(samples[4 * i], samples[4 * i + 2]);
}

}  // namespace pixmill::kra
