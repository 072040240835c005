#pragma once

#include "core/context.h"
#include "core/plane.h"
#include "core/target.h"
#include "core/value.h"
#include "metadata/metadata.h"
#include "strips/strip_source.h"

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

/// Writes a whole file, with optimised Huffman tables, `metadata` and the picture's profile. It has no alpha.
void encode(Strips picture, const EncodeOptions& options, Metadata metadata, Target& target, Context& context);

}  // namespace pixmill::jpeg
