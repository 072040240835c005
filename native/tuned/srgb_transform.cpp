#include "tuned/srgb_transform.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/thread_pool.h"

namespace pixmill::tuned {
namespace {

constexpr int kFieldBits = 21;
constexpr uint64_t kFieldMask = (uint64_t{1} << kFieldBits) - 1;
/// Linear white. A step is then a fifth of the darkest step of sRGB.
constexpr int kWhite = 1 << 14;
/// No channel may add or take more light than this many whites. ProPhoto RGB needs just over 2.
constexpr int kMostShare = 3;
/// Keeps each share positive, so that no field borrows from the next.
constexpr int kShareBias = kMostShare * kWhite;

/// From XYZ (D50) to linear sRGB: the inverse of sRGB's primaries as ICC profiles state them.
constexpr std::array<std::array<double, 3>, 3> kFromXyz{
    {{3.134187, -1.617209, -0.490694}, {-0.978749, 1.916130, 0.033433}, {0.071964, -0.228994, 1.405754}}};

double srgbLight(double value) { return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4); }

std::vector<uint8_t> encodingTable() {
  std::vector<uint8_t> table(6 * kShareBias + 1, 255);
  auto from = table.begin();
  for (int value = 0; value < 255; value++) {
    const auto to =
        table.begin() + 3 * kShareBias + static_cast<int>(std::ceil(srgbLight((value + 0.5) / 255) * kWhite));
    std::fill(from, to, value);
    from = to;
  }
  return table;
}

}  // namespace

std::shared_ptr<const SrgbTransform> SrgbTransform::from(ByteSpan profile, BatchCache& cache) {
  const std::string key = "srgb transform " + std::string(textOf(profile));
  return cache.get<SrgbTransform>(key, key.size() + 6 * kShareBias, [&] {
    const auto matrix = readMatrixProfile(profile);
    auto transform = std::make_shared<SrgbTransform>();
    return matrix && transform->prepare(*matrix) ? transform : nullptr;
  });
}

bool SrgbTransform::prepare(const MatrixProfile& profile) {
  for (int from = 0; from < 3; from++) {
    for (int to = 0; to < 3; to++) {
      double factor = 0;
      for (int i = 0; i < 3; i++) factor += kFromXyz[to][i] * profile.primaries[from][i];
      for (int value = 0; value < 256; value++) {
        const double share = factor * profile.curves[from][value];
        if (!(std::abs(share) <= kMostShare)) return false;
        shares_[from][value] |= static_cast<uint64_t>(std::lround(share * kWhite) + kShareBias) << (to * kFieldBits);
      }
    }
  }
  encoded_ = encodingTable();
  // Where black is not black, a colour engine compensates for it, which a matrix cannot.
  return std::ranges::all_of(profile.curves, [](const auto& curve) { return std::abs(curve[0]) * kWhite < 1; });
}

void SrgbTransform::apply(Picture& rgb) const {
  constexpr int kRowsPerTask = 128;
  const int height = rgb.size().height;
  parallelFor((height + kRowsPerTask - 1) / kRowsPerTask,
              [&](int task) { applyToRows(rgb, task * kRowsPerTask, std::min(height, (task + 1) * kRowsPerTask)); });
}

void SrgbTransform::applyToRows(Picture& rgb, int first, int end) const {
  const uint8_t* encoded = encoded_.data();
  const int width = rgb.size().width;
  for (int y = first; y < end; y++) {
    uint8_t* red = rgb.planes[0].row(y);
    uint8_t* green = rgb.planes[1].row(y);
    uint8_t* blue = rgb.planes[2].row(y);
    for (int x = 0; x < width; x++) {
      const uint64_t light = shares_[0][red[x]] + shares_[1][green[x]] + shares_[2][blue[x]];
      red[x] = encoded[light & kFieldMask];
      green[x] = encoded[(light >> kFieldBits) & kFieldMask];
      blue[x] = encoded[light >> (2 * kFieldBits)];
    }
  }
}

}  // namespace pixmill::tuned
