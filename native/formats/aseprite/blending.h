#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// Aseprite blends in whole bytes. Frames and the compositor both use this, so that they give the same pixels.

namespace pixmill::aseprite {

using Rgba = std::array<uint8_t, 4>;

/// By the number that a layer stores.
constexpr auto kModeNames =
    std::to_array<std::string_view>({"normal", "multiply", "screen", "overlay", "darken", "lighten", "color-dodge",
                                     "color-burn", "hard-light", "soft-light", "difference", "exclusion", "hue",
                                     "saturation", "color", "luminosity", "addition", "subtract", "divide"});

/// `a` times `b` over 255, rounded. `a` may be negative.
inline int scaled(int a, int b) {
  const int product = a * b + 128;
  return (product + (product >> 8)) >> 8;
}

/// `mode` is an index into `kModeNames`, and `opacity` is from 0 to 255.
Rgba blended(int mode, const Rgba& backdrop, const Rgba& layer, int opacity);

}  // namespace pixmill::aseprite
