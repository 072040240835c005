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

}  // namespace

/// RFC 6386, section 14.1.
Segment segmentAt(int index, const IndexOffsets& offsets) {
  const auto dc = [&](int offset) -> int { return kDcSteps[std::clamp(index + offset, 0, 127)]; };
  const auto ac = [&](int offset) -> int { return kAcSteps[std::clamp(index + offset, 0, 127)]; };
  return {.index = index,
          .filterLevel = std::min(63, ac(0) * 2 / 5),
          .luma = {dc(offsets[0]), ac(0)},
          .means = {dc(offsets[1]) * 2, std::max(8, ac(offsets[2]) * 155 / 100)},
          .chroma = {std::min(132, dc(offsets[3])), ac(offsets[4])}};
}

Segmentation segment(const Plane& luma, std::span<const Visibility> visibility, int quality) {
  const Size count = macroblocksIn(luma.size());
  // An outline would pass for detail, so only what shows whole is measured.
  std::vector<float> activities;
  activities.reserve(count.area());
  for (int i = 0; i < count.area(); i++) {
    if (visibility[i] != Visibility::Whole) continue;
    activities.push_back(activityAt(luma, i % count.width * 16, i / count.width * 16));
  }
  const auto measured = static_cast<double>(std::max<size_t>(activities.size(), 1));
  const double mean = std::accumulate(activities.begin(), activities.end(), 0.0) / measured;
  double spread = 0;
  for (const float activity : activities) spread += std::abs(activity - mean) / measured;

  Segmentation result;
  std::array<double, 4> sums{};
  std::array<int, 4> members{};
  auto activity = activities.begin();
  for (const Visibility shown : visibility) {
    const double excess = shown == Visibility::Whole ? *activity++ - mean : 0;
    const int segment = excess < 0 ? (excess < -spread ? 0 : 1) : (excess < spread ? 2 : 3);
    result.ofMacroblocks.push_back(static_cast<uint8_t>(segment));
    sums[segment] += excess;
    members[segment] += shown == Visibility::Whole ? 1 : 0;
  }
  // libwebp, whose sizes these match, takes what is hidden for calm, and codes the rest more coarsely for it.
  const auto hidden = static_cast<double>(std::ranges::count(visibility, Visibility::Hidden));
  const double index = indexFor(quality) * (1 + 0.15 * hidden / static_cast<double>(count.area()));
  for (int i = 0; i < 4; i++) {
    const double excess = sums[i] / std::max(1, members[i]);
    const double factor = std::clamp(std::exp2(excess * kMasking), 0.6, 1.5);
    result.segments[i] = segmentAt(static_cast<int>(std::lround(std::min(index * factor, 127.0))), kIndexOffsets);
  }
  return result;
}

}  // namespace pixmill::webp
