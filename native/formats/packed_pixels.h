#pragma once

#include <array>
#include <cstdint>

#include "core/bytes.h"

namespace pixmill {

// The ways in which simple formats pack a pixel. Each function writes `channels` bytes a pixel to `to`: 1, 3 or 4.

using Rgba = std::array<uint8_t, 4>;

/// Every index is valid: colours that a file does not give are black.
struct Palette {
  Palette() { colours.fill({0, 0, 0, 255}); }
  bool isGrey() const;

  std::array<Rgba, 256> colours;
};

/// Indices of 1, 2, 4 or 8 bits, the first in the highest bits.
void unpackIndices(ByteSpan from, int bits, int count, const Palette& palette, int channels, uint8_t* to);

/// Turns BGR into RGB or the reverse, with `fromChannels` bytes a pixel in `from`.
void swapRedAndBlue(const uint8_t* from, int fromChannels, int count, int channels, uint8_t* to);

/// Little-endian pixels whose red, green, blue and alpha are picked out by masks.
class BitFields {
 public:
  using Masks = std::array<uint32_t, 4>;

  BitFields() = default;
  /// Throws `corrupt` for a mask with a gap.
  BitFields(int bytesPerPixel, const Masks& masks);

  void unpack(const uint8_t* from, int count, int channels, uint8_t* to) const;

 private:
  struct Field {
    int shift = 0;
    uint32_t largest = 0;
    /// 255 / largest, with 16 fractional bits.
    uint32_t scale = 0;
  };

  int bytesPerPixel_ = 0;
  bool isPlainBgr_ = false;
  std::array<Field, 4> fields_;
};

}  // namespace pixmill
