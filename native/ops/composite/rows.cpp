#include "ops/composite/rows.h"

#include <cstring>
#include <limits>
#include <type_traits>

#include "core/srgb_curve.h"

namespace pixmill::composite {
namespace {

/// Calls `body(Sample{}, bands)` with both known to the compiler.
template <typename Body>
void withLayout(Layout layout, Body body) {
  const auto withBands = [&](auto sample) {
    switch (layout.bands) {
      case 1: return body(sample, std::integral_constant<int, 1>{});
      case 2: return body(sample, std::integral_constant<int, 2>{});
      case 3: return body(sample, std::integral_constant<int, 3>{});
      default: return body(sample, std::integral_constant<int, 4>{});
    }
  };
  switch (layout.type) {
    case SampleType::Byte: return withBands(uint8_t{});
    case SampleType::Short: return withBands(uint16_t{});
    case SampleType::Float: return withBands(float{});
  }
}

template <typename Sample>
float unitOf(Sample sample) {
  if constexpr (std::is_floating_point_v<Sample>) {
    return sample;
  } else {
    return static_cast<float>(sample) * (1.0F / std::numeric_limits<Sample>::max());
  }
}

template <int Bands, typename Sample, typename ColourOf>
void load(const Sample* in, std::span<Pixel> pixels, ColourOf colourOf) {
  constexpr int kStep = Bands > 2 ? 1 : 0;
  for (Pixel& pixel : pixels) {
    pixel.colour = {colourOf(in[0]), colourOf(in[kStep]), colourOf(in[2 * kStep])};
    pixel.alpha = Bands % 2 == 0 ? unitOf(in[Bands - 1]) : 1;
    in += Bands;
  }
}

/// RGBA bytes are converted in blocks of a fixed length, which compilers vectorise. Both give the pixels that they did.
constexpr size_t kBlock = 4;

size_t loadBlocks(const uint8_t* in, std::span<Pixel> pixels) {
  size_t done = 0;
  for (; done + kBlock <= pixels.size(); done += kBlock) {
    std::array<uint8_t, 4 * kBlock> bytes;
    std::array<float, 4 * kBlock> values;
    std::memcpy(bytes.data(), in + 4 * done, sizeof bytes);
    for (size_t i = 0; i < bytes.size(); i++) values[i] = unitOf(bytes[i]);
    std::memcpy(&pixels[done], values.data(), sizeof values);
  }
  return done;
}

size_t storeBlocks(std::span<const Pixel> pixels, uint8_t* out) {
  size_t done = 0;
  for (; done + kBlock <= pixels.size(); done += kBlock) {
    std::array<float, 4 * kBlock> values;
    std::array<uint8_t, 4 * kBlock> bytes;
    std::memcpy(values.data(), &pixels[done], sizeof values);
    for (float& value : values) value = value * 255 + 0.5F;
    for (float& value : values) value = value > 0 ? value : 0;
    for (float& value : values) value = value < 255 ? value : 255;
    for (size_t i = 0; i < bytes.size(); i++) bytes[i] = static_cast<uint8_t>(static_cast<int>(values[i]));
    std::memcpy(out + 4 * done, bytes.data(), sizeof bytes);
  }
  return done;
}

constexpr Layout kRgbaBytes{SampleType::Byte, 4};
constexpr int kWhole = 1 << 16;

template <int Colours, bool LayerAlpha, bool BackdropAlpha>
void paint(const uint8_t* layer, float opacity, uint8_t* backdrop, int count) {
  const auto scale = static_cast<uint32_t>(std::ceil(opacity * kWhole * 256 / 255));
  for (int i = 0; i < count; i++, layer += Colours + LayerAlpha, backdrop += Colours + BackdropAlpha) {
    int share = static_cast<int>((LayerAlpha ? layer[Colours] : 255) * scale >> 8);
    if (share == 0) continue;
    if (BackdropAlpha && backdrop[Colours] != 255) {
      const int total = backdrop[Colours] * (kWhole - share) + 255 * share;
      backdrop[Colours] = static_cast<uint8_t>((total + kWhole / 2) >> 16);
      share = static_cast<int>(static_cast<float>(255 * share) / static_cast<float>(total) * kWhole);
    }
    if (share == kWhole) {
      std::memcpy(backdrop, layer, Colours);
      continue;
    }
    for (int c = 0; c < Colours; c++) {
      backdrop[c] = static_cast<uint8_t>(backdrop[c] + (((layer[c] - backdrop[c]) * share + kWhole / 2) >> 16));
    }
  }
}

template <int Colours>
auto painterFor(bool layerAlpha, bool backdropAlpha) {
  if (layerAlpha) return backdropAlpha ? paint<Colours, true, true> : paint<Colours, true, false>;
  return backdropAlpha ? paint<Colours, false, true> : paint<Colours, false, false>;
}

}  // namespace

void loadPixels(const uint8_t* samples, Layout layout, Light light, std::span<Pixel> pixels) {
  if (layout == kRgbaBytes && light == Light::Encoded) {
    const size_t done = loadBlocks(samples, pixels);
    samples += 4 * done;
    pixels = pixels.subspan(done);
  }
  withLayout(layout, [&]<typename Sample, typename Bands>(Sample, Bands) {
    const auto* in = reinterpret_cast<const Sample*>(samples);
    if constexpr (sizeof(Sample) == 1) {
      const auto& linear = SrgbCurve::get().linearOfBytes();
      if (light == Light::Linear) return load<Bands::value>(in, pixels, [&](uint8_t byte) { return linear[byte]; });
    }
    load<Bands::value>(in, pixels, [](Sample sample) { return unitOf(sample); });
    convert(pixels, Light::Encoded, light);
  });
}

void loadMask(const uint8_t* samples, Layout layout, std::span<float> mask) {
  withLayout(layout, [&]<typename Sample, typename Bands>(Sample, Bands) {
    const auto* in = reinterpret_cast<const Sample*>(samples);
    for (size_t i = 0; i < mask.size(); i++) mask[i] = unitOf(in[i * Bands::value]);
  });
}

void storePixels(std::span<const Pixel> pixels, Layout layout, uint8_t* samples) {
  if (layout == kRgbaBytes) {
    const size_t done = storeBlocks(pixels, samples);
    samples += 4 * done;
    pixels = pixels.subspan(done);
  }
  withLayout(layout, [&]<typename Sample, typename Bands>(Sample, Bands) {
    if constexpr (std::is_integral_v<Sample>) {
      auto* out = reinterpret_cast<Sample*>(samples);
      for (const Pixel& pixel : pixels) {
        *out++ = quantised<Sample>(pixel.colour[0]);
        if (Bands::value > 2) {
          *out++ = quantised<Sample>(pixel.colour[1]);
          *out++ = quantised<Sample>(pixel.colour[2]);
        }
        if (Bands::value % 2 == 0) *out++ = quantised<Sample>(pixel.alpha);
      }
    }
  });
}

void copyPixels(const uint8_t* from, Layout fromLayout, uint8_t* to, Layout toLayout, int count) {
  if (fromLayout == toLayout) {
    std::memcpy(to, from, count * toLayout.pixelBytes());
    return;
  }
  withLayout(fromLayout, [&]<typename Sample, typename Bands>(Sample, Bands) {
    constexpr size_t kColourBytes = sizeof(Sample) * Bands::value;
    for (int i = 0; i < count; i++, from += kColourBytes, to += kColourBytes + sizeof(Sample)) {
      std::memcpy(to, from, kColourBytes);
      std::memset(to + kColourBytes, 0xFF, sizeof(Sample));
    }
  });
}

void paintBytes(const uint8_t* layer, Layout layerLayout, float opacity, uint8_t* backdrop, Layout layout, int count) {
  if (opacity >= 1 && !layerLayout.hasAlpha()) return copyPixels(layer, layerLayout, backdrop, layout, count);
  const auto painter = layout.bands > 2 ? painterFor<3>(layerLayout.hasAlpha(), layout.hasAlpha())
                                        : painterFor<1>(layerLayout.hasAlpha(), layout.hasAlpha());
  painter(layer, opacity, backdrop, count);
}

}  // namespace pixmill::composite
