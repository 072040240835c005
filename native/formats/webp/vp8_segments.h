#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/plane.h"

namespace pixmill::webp {

/// The steps for a block's first coefficient, and for its others.
using Steps = std::array<int, 2>;

struct Segment {
  /// VP8's quantiser index, 0 to 127.
  int index = 0;
  int filterLevel = 0;
  Steps luma{};
  Steps means{};
  Steps chroma{};
};

/// Chroma's quantiser indices beside luma's. Its mean is finer, since steps of colour show in a sky.
inline constexpr Steps kChromaIndexOffsets{-4, -2};

/// Macroblocks sorted by how busy they are: the calm ones, where errors show most, get the finest steps.
struct Segmentation {
  std::array<Segment, 4> segments;
  /// Row by row.
  std::vector<uint8_t> ofMacroblocks;
};

inline Size macroblocksIn(Size size) { return {(size.width + 15) / 16, (size.height + 15) / 16}; }

/// `quality` is 0 to 100, and gives about the size that libwebp gives.
Segmentation segment(const Plane& luma, int quality);

}  // namespace pixmill::webp
