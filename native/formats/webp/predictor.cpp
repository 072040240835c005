#include "formats/webp/predictor.h"

#include <array>
#include <cstdlib>
#include <cstring>

namespace pixmill::webp {
namespace {

constexpr int kTile = 1 << PredictedPlane::kTileBits;
/// Rows of this fixed length are what compilers make vectors of.
using Run = std::array<uint8_t, kTile>;

/// The samples of one row of a tile, and their neighbours.
struct Neighbours {
  Run own, left, top, topLeft, topRight;
};

constexpr int mean(int a, int b) { return (a + b) >> 1; }

template <int kMode>
Run residualsOf(const Neighbours& rows) {
  Run residuals;
  for (int i = 0; i < kTile; i++) {
    const int left = rows.left[i], top = rows.top[i], topLeft = rows.topLeft[i], topRight = rows.topRight[i];
    int guess = kMode == 1 ? left : top;
    if constexpr (kMode == 3) guess = topRight;
    if constexpr (kMode == 4) guess = topLeft;
    if constexpr (kMode == 5) guess = mean(mean(left, topRight), top);
    if constexpr (kMode == 7) guess = mean(left, top);
    if constexpr (kMode == 10) guess = mean(mean(left, topLeft), mean(top, topRight));
    if constexpr (kMode == 11) guess = std::abs(top - topLeft) < std::abs(left - topLeft) ? left : top;
    if constexpr (kMode == 12) guess = std::clamp(left + top - topLeft, 0, 255);
    if constexpr (kMode == 13) guess = std::clamp(mean(left, top) + (mean(left, top) - topLeft) / 2, 0, 255);
    residuals[i] = static_cast<uint8_t>(rows.own[i] - guess);
  }
  return residuals;
}

struct Mode {
  uint8_t number;
  Run (*residualsOf)(const Neighbours&);
};

template <int... kModes>
constexpr std::array<Mode, sizeof...(kModes)> kModesOf{Mode{kModes, residualsOf<kModes>}...};
constexpr auto kModes = kModesOf<12, 11, 1, 2, 3, 4, 5, 7, 10, 13>;

/// The edges of the picture are made such that every mode predicts there what the format has them all predict.
Neighbours neighboursAt(const Plane& plane, int left, int y) {
  const int width = plane.size().width;
  const uint8_t* const row = plane.row(y);
  const uint8_t* const above = plane.row(std::max(y - 1, 0));
  Neighbours rows{};
  const auto copy = [](Run& to, const uint8_t* from) { std::memcpy(to.data(), from, kTile); };
  if (y > 0 && left > 0 && left + kTile < width) {
    copy(rows.own, row + left);
    copy(rows.left, row + left - 1);
    copy(rows.top, above + left);
    copy(rows.topLeft, above + left - 1);
    copy(rows.topRight, above + left + 1);
    return rows;
  }
  for (int i = 0, x = left; i < kTile && x < width; i++, x++) {
    const bool isInside = x > 0 && y > 0;
    const uint8_t only = x > 0 ? row[x - 1] : y > 0 ? above[0] : 0;
    rows.own[i] = row[x];
    rows.left[i] = only;
    rows.top[i] = isInside ? above[x] : only;
    rows.topLeft[i] = isInside ? above[x - 1] : only;
    rows.topRight[i] = !isInside ? only : x + 1 < width ? above[x + 1] : row[0];
  }
  return rows;
}

/// In rough step with the bits of a prefix code, which grow ever more slowly with the residual.
int costOf(const Run& residuals) {
  int cost = 0;
  for (const uint8_t residual : residuals) {
    const uint8_t size = std::min(residual, static_cast<uint8_t>(-residual));
    cost += static_cast<uint8_t>(std::min<uint8_t>(size, 1) * 2 + std::min<uint8_t>(size, 3) * 2 +
                                 std::min<uint8_t>(size, 20));
  }
  return cost;
}

const Mode& bestFor(std::span<const Neighbours> tile) {
  const Mode* best = nullptr;
  int least = INT32_MAX;
  for (const Mode& mode : kModes) {
    int cost = 0;
    for (size_t y = 0; y < tile.size() && cost < least; y++) cost += costOf(mode.residualsOf(tile[y]));
    if (cost < least) best = &mode;
    least = std::min(least, cost);
  }
  return *best;
}

}  // namespace

PredictedPlane predict(const Plane& plane, Context& context) {
  const auto [width, height] = plane.size();
  PredictedPlane result{(width + kTile - 1) / kTile, {}, Buffer(plane.size().area())};
  std::array<Neighbours, kTile> tile;
  for (int top = 0; top < height; top += kTile) {
    context.checkCancelled();
    const int rows = std::min(kTile, height - top);
    for (int left = 0; left < width; left += kTile) {
      for (int y = 0; y < rows; y++) tile[y] = neighboursAt(plane, left, top + y);
      const Mode& mode = bestFor(std::span(tile).first(rows));
      result.modes.append({&mode.number, 1});
      for (int y = 0; y < rows; y++) {
        std::memcpy(result.residuals.data() + size_t{1} * width * (top + y) + left, mode.residualsOf(tile[y]).data(),
                    std::min(kTile, width - left));
      }
    }
  }
  return result;
}

}  // namespace pixmill::webp
