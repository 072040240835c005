#include "ops/effects/matte.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pixmill::effects {
namespace {

/// The second difference of a triangle is three spikes, so summing twice gives the blur at one cost for any size.
/// The outer spikes are shared between two pixels when the size is not whole.
struct Triangle {
  explicit Triangle(double size)
      : whole(static_cast<int>(size)),
        far(size - whole),
        near(1 - far),
        scale(1 / (whole * whole * near + (whole + 1.0) * (whole + 1) * far)) {}

  int whole;
  double far;
  double near;
  double scale;
};

void blurRows(Matte& matte, const Triangle& triangle) {
  const auto [whole, far, near, scale] = triangle;
  const int margin = 2 * (whole + 1);
  std::vector<float> padded(matte.area.width + 2 * static_cast<size_t>(margin));
  for (int y = 0; y < matte.area.height; y++) {
    const std::span<float> row = matte.row(y);
    if (std::ranges::all_of(row, [](float value) { return value == 0; })) continue;
    std::ranges::copy(row, padded.begin() + margin);
    const float* in = padded.data() + margin;
    double slope = 0;
    double sum = 0;
    for (int x = -whole - 1; x < matte.area.width; x++) {
      if (x >= 0) row[x] = static_cast<float>(sum * scale);
      slope += near * (double{in[x + whole]} + in[x - whole]) + far * (double{in[x + whole + 1]} + in[x - whole - 1]) -
               2.0 * in[x];
      sum += slope;
    }
  }
}

/// In place: the rows that are overwritten but still needed are kept in a ring.
void blurColumns(Matte& matte, const Triangle& triangle) {
  const auto [whole, far, near, scale] = triangle;
  const auto [width, height] = matte.area.size();
  const int kept = std::min(whole + 2, height);
  Matte ring({0, 0, width, kept});
  const std::vector<float> zeros(width);
  std::vector<double> slopes(width);
  std::vector<double> sums(width);
  for (int y = -whole - 1; y < height; y++) {
    if (y >= 0) {
      const std::span<float> row = matte.row(y);
      std::ranges::copy(row, ring.row(y % kept).begin());
      std::ranges::transform(sums, row.begin(),
                             [factor = scale](double sum) { return static_cast<float>(sum * factor); });
    }
    const auto rowAt = [&, rows = height](int at) {
      return at < 0 || at >= rows ? zeros.data() : at > y ? matte.row(at).data() : ring.row(at % kept).data();
    };
    const auto addSpikes = [&, count = width](int distance, double weight) {
      const float* below = rowAt(y + distance);
      const float* above = rowAt(y - distance);
      const float* own = rowAt(y);
      for (int x = 0; x < count; x++) slopes[x] += weight * (double{below[x]} + above[x] - 2.0 * own[x]);
    };
    addSpikes(whole, near);
    if (far > 0) addSpikes(whole + 1, far);
    for (int x = 0; x < width; x++) sums[x] += slopes[x];
  }
}

/// Each pixel keeps the way to its nearest covered pixel, and offers that to its neighbours.
class DistanceSweep {
 public:
  DistanceSweep(Matte& matte, float limit) : matte_(matte), limit_(limit), ways_(matte.values.size()) {
    for (size_t i = 0; i < ways_.size(); i++) {
      float& value = matte.values[i];
      ways_[i].gap = 1 - value;
      value = value > 0 ? 1 - value : limit;
    }
  }

  /// `step` is 1 going down, and -1 going up.
  void sweepRow(int y, int step) {
    const auto [width, height] = matte_.area.size();
    const ptrdiff_t start = static_cast<ptrdiff_t>(y) * width;
    const bool hasRowBefore = y - step >= 0 && y - step < height;
    const float* row = &matte_.values[start];
    const float* before = hasRowBefore ? row - static_cast<ptrdiff_t>(step) * width : row;
    for (int x = 0; x < width; x++) {
      // Most pixels are covered, or far from any that is.
      const int left = std::max(x - 1, 0);
      const int right = std::min(x + 1, width - 1);
      if (row[x] == 0 || std::min({row[left], before[left], before[x], before[right]}) >= limit_) continue;
      if (x > 0) offer(start + x, -1, 0);
      if (!hasRowBefore) continue;
      offer(start + x, 0, -step);
      if (x > 0) offer(start + x, -1, -step);
      if (x + 1 < width) offer(start + x, 1, -step);
    }
    for (int x = width - 2; x >= 0; x--) {
      if (row[x] > 0 && row[x + 1] < limit_) offer(start + x, 1, 0);
    }
  }

 private:
  struct Way {
    int16_t x = 0;
    int16_t y = 0;
    /// How much of the pixel at its end is not covered.
    float gap = 0;
  };

  void offer(ptrdiff_t at, int dx, int dy) {
    const ptrdiff_t from = at + dx + static_cast<ptrdiff_t>(dy) * matte_.area.width;
    float& distance = matte_.values[at];
    if (matte_.values[from] >= limit_ || matte_.values[from] >= distance + 1) return;
    const Way way{static_cast<int16_t>(ways_[from].x + dx), static_cast<int16_t>(ways_[from].y + dy), ways_[from].gap};
    const auto squared = static_cast<float>(way.x * way.x + way.y * way.y);
    const float room = distance - way.gap;
    if (room <= 0 || squared >= room * room) return;
    distance = std::sqrt(squared) + way.gap;
    ways_[at] = way;
  }

  Matte& matte_;
  float limit_;
  std::vector<Way> ways_;
};

}  // namespace

void Matte::read(int x, int y, std::span<float> into) const {
  const Rect held = area.intersect({x, y, static_cast<int>(into.size()), 1});
  if (held.width < std::ssize(into)) std::ranges::fill(into, 0.0F);
  if (held.empty()) return;
  std::copy_n(&values[static_cast<size_t>(y - area.y) * area.width + (held.x - area.x)], held.width, &into[held.x - x]);
}

void blur(Matte& matte, double size, Context& context) {
  if (size <= 1 || matte.area.empty()) return;
  blurRows(matte, Triangle(size));
  context.checkCancelled();
  blurColumns(matte, Triangle(size));
}

void toDistances(Matte& matte, float limit, Context& context) {
  DistanceSweep sweep(matte, limit);
  for (int y = 0; y < matte.area.height; y++) sweep.sweepRow(y, 1);
  context.checkCancelled();
  for (int y = matte.area.height - 1; y >= 0; y--) sweep.sweepRow(y, -1);
}

void spread(Matte& matte, double size, Context& context) {
  if (size <= 0) return;
  const auto reach = static_cast<float>(size + 1);
  toDistances(matte, reach, context);
  matte.change([reach](float distance) { return std::min(1.0F, reach - distance); });
}

}  // namespace pixmill::effects
