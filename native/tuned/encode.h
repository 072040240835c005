#pragma once

#include <climits>
#include <optional>
#include <string>

#include "core/context.h"
#include "graph/job.h"
#include "tuned/picture.h"

namespace pixmill::tuned {

/// What a tuned encoder can be given.
struct EncoderNeeds {
  bool holdsAlpha = false;
  bool holdsGrey = false;
  /// It would keep the depth of a 16-bit input, which planes of 8 bits cannot.
  bool holds16Bits = false;
  int longestSide = INT_MAX;
  /// Set when it takes YCbCr as it is.
  std::optional<Size> chromaStep;
};

/// The formats that can have a tuned decoder and encoder in this build.
std::vector<std::string> formatNames();
/// Empty when no tuned encoder writes this format with these options.
std::optional<EncoderNeeds> encoderNeedsFor(const Output& output);

/// `picture` has only what the encoder holds, and is YCbCr only at the encoder's chroma step.
void encode(const Picture& picture, const Output& output, const Metadata& metadata, Target& target, Context& context);

}  // namespace pixmill::tuned
