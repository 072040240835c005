#include "formats/aseprite/blending.h"

#include <algorithm>
#include <cmath>

namespace pixmill::aseprite {
namespace {

enum Mode {
  kNormal,
  kMultiply,
  kScreen,
  kOverlay,
  kDarken,
  kLighten,
  kDodge,
  kBurn,
  kHardLight,
  kSoftLight,
  kDifference,
  kExclusion,
  kHue,
  kSaturation,
  kColor,
  kLuminosity,
  kAddition,
  kSubtract,
  kDivide,
};

using Shares = std::array<double, 3>;

int ratio(int part, int whole) { return part == 0 ? 0 : part >= whole ? 255 : (part * 255 + whole / 2) / whole; }

int softLight(double b, double s) {
  const double lighter = b <= 0.25 ? ((16 * b - 12) * b + 4) * b : std::sqrt(b);
  return static_cast<int>(std::lround(255 * (b + (2 * s - 1) * (s <= 0.5 ? b * (1 - b) : lighter - b))));
}

int channelOf(int mode, int b, int s) {
  switch (mode) {
    case kMultiply: return scaled(b, s);
    case kScreen: return b + s - scaled(b, s);
    case kOverlay: return channelOf(kHardLight, s, b);
    case kDarken: return std::min(b, s);
    case kLighten: return std::max(b, s);
    case kDodge: return ratio(b, 255 - s);
    case kBurn: return 255 - ratio(255 - b, s);
    case kHardLight: return s < 128 ? scaled(b, 2 * s) : channelOf(kScreen, b, 2 * s - 255);
    case kSoftLight: return softLight(b / 255.0, s / 255.0);
    case kDifference: return std::abs(b - s);
    case kExclusion: return b + s - 2 * scaled(b, s);
    case kAddition: return std::min(255, b + s);
    case kSubtract: return std::max(0, b - s);
    default: return ratio(b, s);
  }
}

double lumaOf(const Shares& colour) { return 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2]; }
double spreadOf(const Shares& colour) { return std::ranges::max(colour) - std::ranges::min(colour); }

Shares stretched(const Shares& colour, double spread) {
  const double least = std::ranges::min(colour);
  const double range = spreadOf(colour);
  Shares result = colour;
  for (double& value : result) value = range > 0 ? (value - least) * spread / range : 0;
  // Where green ties for the least, Aseprite leaves the first of the tied channels as it was.
  if (colour[1] == least && colour[0] == least) {
    result[0] = least;
  } else if (colour[1] == least && colour[2] == least) {
    result[1] = least;
  }
  return result;
}

Shares shifted(Shares colour, double luma) {
  const double shift = luma - lumaOf(colour);
  for (double& value : colour) value += shift;
  const auto [least, most] = std::ranges::minmax(colour);
  for (double& value : colour) {
    if (least < 0 && luma > least) value = luma + (value - luma) * luma / (luma - least);
    if (most > 1 && most > luma) value = luma + (value - luma) * (1 - luma) / (most - luma);
  }
  return colour;
}

Rgba formulaOf(int mode, const Rgba& backdrop, Rgba layer) {
  if (mode < kHue || mode > kLuminosity) {
    for (int c = 0; c < 3; c++) layer[c] = static_cast<uint8_t>(channelOf(mode, backdrop[c], layer[c]));
    return layer;
  }
  const Shares b{backdrop[0] / 255.0, backdrop[1] / 255.0, backdrop[2] / 255.0};
  const Shares s{layer[0] / 255.0, layer[1] / 255.0, layer[2] / 255.0};
  const Shares tone = mode == kHue          ? stretched(s, spreadOf(b))
                      : mode == kSaturation ? stretched(b, spreadOf(s))
                      : mode == kColor      ? s
                                            : b;
  const Shares result = shifted(tone, lumaOf(mode == kLuminosity ? s : b));
  for (int c = 0; c < 3; c++) layer[c] = static_cast<uint8_t>(std::clamp(result[c], 0.0, 1.0) * 255);
  return layer;
}

Rgba paintedOver(Rgba backdrop, const Rgba& layer, int alpha) {
  const int total = alpha + backdrop[3] - scaled(backdrop[3], alpha);
  for (int c = 0; c < 3; c++)
    backdrop[c] = static_cast<uint8_t>(backdrop[c] + (layer[c] - backdrop[c]) * alpha / total);
  backdrop[3] = static_cast<uint8_t>(total);
  return backdrop;
}

}  // namespace

Rgba blended(int mode, const Rgba& backdrop, const Rgba& layer, int opacity) {
  const int alpha = scaled(layer[3], opacity);
  if (alpha == 0) return backdrop;
  if (mode == kNormal && alpha == 255) return layer;
  Rgba result = paintedOver(backdrop, layer, alpha);
  if (mode == kNormal || backdrop[3] == 0) return result;
  // It moves from plain painting towards the mode's result twice: by the backdrop's alpha, then by that of both.
  const Rgba goal = paintedOver(backdrop, formulaOf(mode, backdrop, layer), alpha);
  for (const int share : {int{backdrop[3]}, scaled(backdrop[3], alpha)}) {
    for (int c = 0; c < 3; c++) result[c] = static_cast<uint8_t>(result[c] + scaled(goal[c] - result[c], share));
  }
  return result;
}

}  // namespace pixmill::aseprite
