#pragma once

#include <span>

#include "core/context.h"
#include "core/value.h"
#include "formats/webp/file_writer.h"
#include "strips/raster.h"

namespace pixmill::webp {

struct EncodeOptions {
  int quality = 80;
  int alphaQuality = 100;
  int effort = 4;
  bool lossless = false;
  bool smartSubsampling = false;

  /// From an output's options; the defaults stand for those that are absent.
  static EncodeOptions from(const Value& options);
  /// False when libwebp must see RGB.
  bool takesPlanes() const { return !lossless && !smartSubsampling; }
};

using Image = std::shared_ptr<const Raster>;

/// Reads a picture into the layout that its encoder takes.
Image imageOf(Strips picture, const EncodeOptions& options);

/// At the usual settings they go through our own encoders, and otherwise through libwebp.
std::vector<EncodedImage> encodeImages(std::span<const Image> images, const EncodeOptions& options, Context& context);

}  // namespace pixmill::webp
