#include "formats/png/pixel_format.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace pixmill::png {
namespace {

template <typename Sample>
void addAlphaByKey(const uint8_t* stored, int width, int channels, const std::array<uint16_t, 3>& key, uint8_t* to) {
  for (int x = 0; x < width; x++) {
    std::array<Sample, 4> pixel{};
    bool isKey = true;
    for (int c = 0; c < channels; c++, stored += sizeof(Sample)) {
      pixel[c] = static_cast<Sample>(sizeof(Sample) == 1 ? stored[0] : stored[0] << 8 | stored[1]);
      isKey = isKey && pixel[c] == key[c];
    }
    pixel[channels] = static_cast<Sample>(isKey ? 0 : 0xffff);
    std::memcpy(to, pixel.data(), (channels + 1) * sizeof(Sample));
    to += (channels + 1) * sizeof(Sample);
  }
}

}  // namespace

int PixelFormat::storedChannels() const {
  switch (type) {
    case ColourType::GreyAlpha: return 2;
    case ColourType::Rgb: return 3;
    case ColourType::Rgba: return 4;
    default: return 1;
  }
}

FrameLayout PixelFormat::decodedLayout(Size size) const {
  const bool isGrey = type == ColourType::Grey || type == ColourType::GreyAlpha;
  return {.size = size,
          .model = isGrey ? ColourModel::Grey : ColourModel::Rgb,
          .hasAlpha = storedChannels() % 2 == 0 || key || paletteHasAlpha,
          .depth = std::max(depth, 8)};
}

RowExpander::RowExpander(const PixelFormat& format)
    : format_(format),
      usesTable_(format.type == ColourType::Indexed ||
                 (format.type == ColourType::Grey && (format.depth < 8 || (format.depth == 8 && format.key)))) {
  if (!usesTable_) return;
  // Viewers show an index past the palette as black.
  table_.fill({0, 0, 0, 255});
  if (format.type == ColourType::Indexed) {
    std::ranges::copy(format.palette, table_.begin());
    return;
  }
  const int white = (1 << format.depth) - 1;
  for (int value = 0; value <= white; value++) {
    table_[value][0] = static_cast<uint8_t>(value * 255 / white);
    table_[value][1] = format.key && (*format.key)[0] == value ? 0 : 255;
  }
}

void RowExpander::lookUp(const uint8_t* stored, int width, uint8_t* decoded) const {
  const size_t step = format_.decodedLayout({}).channels();
  const size_t depth = format_.depth;
  const size_t count = width;
  if (depth == 8) {
    for (size_t x = 0; x < count; x++) std::memcpy(decoded + x * step, &table_[stored[x]], 4);
    return;
  }
  const unsigned mask = (1U << depth) - 1;
  for (size_t x = 0, bit = 0; x < count; x++, bit += depth) {
    std::memcpy(decoded + x * step, &table_[stored[bit / 8] >> (8 - depth - bit % 8) & mask], 4);
  }
}

void RowExpander::expand(const uint8_t* stored, int width, uint8_t* decoded) const {
  const int channels = format_.storedChannels();
  if (usesTable_) {
    lookUp(stored, width, decoded);
  } else if (!format_.key) {
    swapSamples(stored, static_cast<size_t>(width) * channels, decoded);
  } else if (format_.depth == 8) {
    addAlphaByKey<uint8_t>(stored, width, channels, *format_.key, decoded);
  } else {
    addAlphaByKey<uint16_t>(stored, width, channels, *format_.key, decoded);
  }
}

void swapSamples(const uint8_t* from, size_t count, uint8_t* to) {
  static_assert(std::endian::native == std::endian::little);
  constexpr uint64_t kLowBytes = 0x00ff00ff00ff00ff;
  size_t i = 0;
  for (; i + 8 <= count * 2; i += 8) {
    uint64_t four = 0;
    std::memcpy(&four, from + i, 8);
    four = (four & kLowBytes) << 8 | (four >> 8 & kLowBytes);
    std::memcpy(to + i, &four, 8);
  }
  for (; i < count * 2; i++) to[i] = from[i ^ 1];
}

}  // namespace pixmill::png
