#include "formats/webp/vp8_segments.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>

#include "formats/webp/vp8_tables.h"

namespace pixmill::webp {
namespace {

/// Both are fitted, so that photos come out with libwebp's size and SSIM.
constexpr double kCoarsestIndex = 118;
constexpr double kMasking = 0.27;

int differenceOf16(const uint8_t* a, const uint8_t* b) {
  int sum = 0;
  for (int i = 0; i < 16; i++) sum += std::abs(a[i] - b[i]);
  return sum;
}

/// The logarithm of how much neighbouring pixels differ, in the calmer half of a macroblock.
float activityAt(const Plane& luma, int left, int top) {
  const Size size = luma.size();
  if (size.width < 17 || size.height < 17) return 0;
  const uint8_t* row = luma.row(std::min(top, size.height - 17)) + std::min(left, size.width - 17);
  std::array<int, 2> halves{};
  for (int y = 0; y < 16; y++, row += luma.stride()) {
    halves[y / 8] += differenceOf16(row, row + 1) + differenceOf16(row, row + luma.stride());
  }
  return std::log2(static_cast<float>(std::min(halves[0], halves[1])) / 256 + 1);
}

/// The scale of quality that WebP's users know from libwebp.
double indexFor(int quality) {
  const double share = std::clamp(quality, 0, 100) / 100.0;
  return kCoarsestIndex * (1 - std::cbrt(share < 0.75 ? share * 2 / 3 : 2 * share - 1));
}

Segment segmentAt(double wantedIndex) {
  const int index = static_cast<int>(std::lround(std::clamp(wantedIndex, 0.0, 127.0)));
  const int dc = kDcSteps[index];
  const int ac = kAcSteps[index];
  // RFC 6386, section 14.1.
  return {.index = index,
          .filterLevel = std::min(63, ac * 2 / 5),
          .luma = {dc, ac},
          .means = {dc * 2, std::max(8, ac * 155 / 100)},
          .chroma = {std::min<int>(132, kDcSteps[std::clamp(index + kChromaIndexOffsets[0], 0, 127)]),
                     kAcSteps[std::clamp(index + kChromaIndexOffsets[1], 0, 127)]}};
}

}  // namespace

Segmentation segment(const Plane& luma, int quality) {
  const Size count = macroblocksIn(luma.size());
  std::vector<float> activities;
  activities.reserve(count.area());
  for (int y = 0; y < count.height; y++) {
    for (int x = 0; x < count.width; x++) activities.push_back(activityAt(luma, x * 16, y * 16));
  }
  const double mean =
      std::accumulate(activities.begin(), activities.end(), 0.0) / static_cast<double>(activities.size());
  double spread = 0;
  for (const float activity : activities) spread += std::abs(activity - mean) / static_cast<double>(activities.size());

  Segmentation result;
  std::array<double, 4> sums{};
  std::array<int, 4> members{};
  for (const float activity : activities) {
    const double excess = activity - mean;
    const int segment = excess < 0 ? (excess < -spread ? 0 : 1) : (excess < spread ? 2 : 3);
    result.ofMacroblocks.push_back(static_cast<uint8_t>(segment));
    sums[segment] += excess;
    members[segment]++;
  }
  for (int i = 0; i < 4; i++) {
    const double excess = sums[i] / std::max(1, members[i]);
    const double factor = std::clamp(std::exp2(excess * kMasking), 0.6, 1.5);
    result.segments[i] = segmentAt(indexFor(quality) * factor);
  }
  return result;
}

}  // namespace pixmill::webp
