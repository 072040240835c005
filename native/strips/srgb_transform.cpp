#include "strips/srgb_transform.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "strips/stage.h"

namespace pixmill {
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

Strips SrgbTransform::applied(std::shared_ptr<const SrgbTransform> transform, Strips rgb) {
  const RasterInfo info = rgb->info();
  const auto map = [transform = std::move(transform), width = info.size.width](const Strip& in, StripBuffer& out) {
    for (int y = in[0].first; y < in[0].end(); y++) {
      const std::array rows{out.row(0, y), out.row(1, y), out.row(2, y)};
      transform->convertRow(rowsAt<3>(in, y).data(), width, rows.data());
    }
    out.pass(3, in[3]);
  };
  Strips srgb = mapped(std::move(rgb), info.layout, map);
  srgb->setProfile({});
  return srgb;
}

void SrgbTransform::convertRow(const uint8_t* const* rgb, int width, uint8_t* const* out) const {
  // Copies, since a store of a byte might otherwise change any of the pointers.
  const uint8_t* encoded = encoded_.data();
  const auto [red, green, blue] = std::array{rgb[0], rgb[1], rgb[2]};
  const auto [newRed, newGreen, newBlue] = std::array{out[0], out[1], out[2]};
  for (int x = 0; x < width; x++) {
    const uint64_t light = shares_[0][red[x]] + shares_[1][green[x]] + shares_[2][blue[x]];
    newRed[x] = encoded[light & kFieldMask];
    newGreen[x] = encoded[(light >> kFieldBits) & kFieldMask];
    newBlue[x] = encoded[light >> (2 * kFieldBits)];
  }
}

}  // namespace pixmill
