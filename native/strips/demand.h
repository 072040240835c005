#pragma once

#include <algorithm>
#include <optional>

#include "core/geometry.h"

namespace pixmill {

/// What the readers of a picture can do without, so that the stages before them can spare the work.
/// The default spares nothing.
struct Demand {
  /// Set when YCbCr with this step will do as well as RGB.
  std::optional<Size> chromaStep;
  /// The most bits per sample that will show.
  int depth = 16;
  /// It ends as sRGB, and may as well be converted now.
  bool endsAsSrgb = false;

  /// What suits both.
  Demand with(const Demand& other) const {
    return {chromaStep == other.chromaStep ? chromaStep : std::nullopt, std::max(depth, other.depth),
            endsAsSrgb && other.endsAsSrgb};
  }
  bool operator==(const Demand&) const = default;
};

}  // namespace pixmill
