#pragma once

#include "graph/inputs.h"

namespace pixmill {

/// The input's own compressed pixels, in a file that is a right answer for an output whose pixels are untouched.
/// It has the output's metadata, and keeps the input's orientation.
struct StandIn {
  Source file;
  Contents losses;

  /// Makes its losses the output's, in place of those of any attempt to encode that.
  void adoptFor(const Output& output) const;
};

/// Empty where the pixels change, or the format cannot give its file other metadata.
std::optional<StandIn> standInFor(const Job& job, const Output& output, Inputs& inputs);

/// A stand-in that is better than encoding, where the options do not state how to compress: it keeps what encoding
/// would lose, or spares the only copy, or a picture whose metadata alone is edited, from being compressed again.
/// `canTranscode`: the format has a way of its own that loses no pixel, and also turns the picture upright.
std::optional<Transcoding> preferredStandIn(const Job& job, const Output& output, Inputs& inputs, bool canTranscode);

}  // namespace pixmill
