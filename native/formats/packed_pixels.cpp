#include "formats/packed_pixels.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/error.h"

namespace pixmill {
namespace {

template <int kChannels>
void lookUp(ByteSpan from, int bits, size_t count, const Palette& palette, uint8_t* to) {
  const unsigned mask = (1U << bits) - 1;
  for (size_t x = 0, bit = 0; x < count; x++, bit += bits, to += kChannels) {
    std::memcpy(to, palette.colours[from[bit / 8] >> (8 - bits - bit % 8) & mask].data(), kChannels);
  }
}

}  // namespace

bool Palette::isGrey() const {
  return std::ranges::all_of(colours,
                             [](const Rgba& colour) { return colour[0] == colour[1] && colour[1] == colour[2]; });
}

void unpackIndices(ByteSpan from, int bits, int count, const Palette& palette, int channels, uint8_t* to) {
  const auto unpack = channels == 1 ? lookUp<1> : channels == 3 ? lookUp<3> : lookUp<4>;
  unpack(from, bits, count, palette, to);
}

void swapRedAndBlue(const uint8_t* from, int fromChannels, int count, int channels, uint8_t* to) {
  for (int x = 0; x < count; x++, from += fromChannels, to += channels) {
    to[0] = from[2];
    to[1] = from[1];
    to[2] = from[0];
    if (channels == 4) to[3] = fromChannels == 4 ? from[3] : 255;
  }
}

BitFields::BitFields(int bytesPerPixel, const Masks& masks)
    : bytesPerPixel_(bytesPerPixel),
      isPlainBgr_(bytesPerPixel >= 3 && masks[0] == 0xff0000 && masks[1] == 0xff00 && masks[2] == 0xff &&
                  (masks[3] == 0 || masks[3] == 0xff000000)) {
  for (size_t channel = 0; channel < masks.size(); channel++) {
    if (masks[channel] == 0) continue;
    const int lowest = std::countr_zero(masks[channel]);
    const int bits = std::popcount(masks[channel]);
    if (std::countr_one(masks[channel] >> lowest) != bits) throw corruptError("a colour mask has a gap");
    const int kept = std::min(bits, 10);
    const uint32_t largest = (1U << kept) - 1;
    fields_[channel] = {lowest + bits - kept, largest, ((255U << 16) + largest / 2) / largest};
  }
}

void BitFields::unpack(const uint8_t* from, int count, int channels, uint8_t* to) const {
  const bool isOpaque = fields_[3].largest == 0;
  if (isPlainBgr_ && (channels == 3 || !isOpaque)) return swapRedAndBlue(from, bytesPerPixel_, count, channels, to);
  for (int x = 0; x < count; x++, to += channels) {
    uint32_t pixel = 0;
    for (int i = 0; i < bytesPerPixel_; i++) pixel |= uint32_t{*from++} << 8 * i;
    for (int channel = 0; channel < channels; channel++) {
      const Field& field = fields_[channel];
      to[channel] = static_cast<uint8_t>(((pixel >> field.shift & field.largest) * field.scale + 0x8000) >> 16);
    }
    if (channels == 4 && isOpaque) to[3] = 255;
  }
}

}  // namespace pixmill
