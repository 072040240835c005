#pragma once

#include <span>

#include "core/context.h"
#include "core/plane.h"
#include "core/target.h"
#include "core/value.h"
#include "metadata/metadata.h"

// Still pictures without libvips.
namespace pixmill::webp {

inline constexpr int kLongestSide = 16383;

struct EncodeOptions {
  int quality = 80;
  int alphaQuality = 100;
  int effort = 4;
  bool lossless = false;
  bool smartSubsampling = false;

  /// False when libwebp must see RGB.
  bool takesPlanes() const { return !lossless && !smartSubsampling; }
};

/// From an output's options; the defaults stand for those that are absent.
EncodeOptions encodeOptionsFrom(const Value& options);

/// `planes` are Y, Cb and Cr at 4:2:0, in the limited range (16 to 235) of video. At the usual settings they go
/// through our own VP8 encoder, and otherwise through libwebp.
void encodePlanes(std::span<const Plane> planes, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context);
/// `pixels` are RGB or RGBA.
void encodePixels(const Plane& pixels, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context);

}  // namespace pixmill::webp
