#pragma once

#include <span>

#include "core/context.h"
#include "core/plane.h"
#include "core/target.h"
#include "core/value.h"
#include "metadata/metadata.h"

namespace pixmill::jpeg {

enum class Subsampling { Yuv420, Yuv422, Yuv444 };

struct EncodeOptions {
  /// 1 to 100, on libjpeg's scale.
  int quality = 80;
  /// Means nothing for grey.
  Subsampling subsampling = Subsampling::Yuv420;
  bool progressive = false;
};

/// From an output's options; the defaults stand for those that are absent.
EncodeOptions encodeOptionsFrom(const Value& options);

/// The pixels that one sample of Cb or Cr covers.
Size chromaStep(Subsampling subsampling);
/// The size of Cb and Cr beside luma of `size`, rounded up.
Size chromaSize(Size size, Subsampling subsampling);

/// Writes a whole file, with optimised Huffman tables and all of `metadata`, its profile included.
/// `planes` is Y alone, or full-range Y, Cb and Cr with the last two of `chromaSize`. They need no padding.
void encodePlanes(std::span<const Plane> planes, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context);

}  // namespace pixmill::jpeg
