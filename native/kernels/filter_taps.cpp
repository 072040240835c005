#include "kernels/filter_taps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "kernels/resample.h"

namespace pixmill {
namespace {

double lanczos(double x, int lobes) {
  const double angle = x * std::numbers::pi;
  return x == 0 ? 1 : lobes * std::sin(angle) * std::sin(angle / lobes) / (angle * angle);
}

/// Mitchell and Netravali's family.
double cubic(double x, double b, double c) {
  if (x < 1) return (((12 - 9 * b - 6 * c) * x + (12 * b + 6 * c - 18)) * x * x + (6 - 2 * b)) / 6;
  return ((((-b - 6 * c) * x + (6 * b + 30 * c)) * x - (12 * b + 48 * c)) * x + (8 * b + 24 * c)) / 6;
}

constexpr int radiusOf(Filter filter) { return filter == Filter::Linear ? 1 : filter == Filter::Lanczos3 ? 3 : 2; }

double shapeOf(Filter filter, double distance) {
  switch (filter) {
    case Filter::Linear: return 1 - distance;
    case Filter::Cubic: return cubic(distance, 0, 0.5);
    case Filter::Mitchell: return cubic(distance, 1.0 / 3, 1.0 / 3);
    default: return lanczos(distance, radiusOf(filter));
  }
}

/// A filter's shape as a table, because a sine for each weight would cost more than the resize.
class FilterShape {
 public:
  static constexpr int kSteps = 256;

  explicit FilterShape(Filter filter)
      : values_(radiusOf(filter) * kSteps + 2), radius_(static_cast<float>(radiusOf(filter) * kSteps)) {
    for (int i = 0; i < radiusOf(filter) * kSteps; i++) {
      values_[i] = static_cast<float>(shapeOf(filter, static_cast<double>(i) / kSteps));
    }
  }

  float at(float steps) const {
    const float distance = std::min(std::abs(steps), radius_);
    const int index = static_cast<int>(distance);
    return values_[index] + (values_[index + 1] - values_[index]) * (distance - static_cast<float>(index));
  }

 private:
  std::vector<float> values_;
  float radius_;
};

const FilterShape& shapeOf(Filter filter) {
  static const std::vector<FilterShape> shapes{FilterShape(Filter::Linear), FilterShape(Filter::Cubic),
                                               FilterShape(Filter::Mitchell), FilterShape(Filter::Lanczos2),
                                               FilterShape(Filter::Lanczos3)};
  return shapes[static_cast<size_t>(filter)];
}

/// Which source samples each output sample reaches, and with what weight.
class Footprints {
 public:
  Footprints(const Axis& axis, Filter filter)
      : axis_(axis),
        shape_(shapeOf(axis.isCopy() ? Filter::Linear : filter)),
        ratio_(axis.ratio()),
        reach_(axis.isCopy() ? 0.5 : radiusOf(filter) * std::max(1.0, ratio_)),
        stepsPerSample_(FilterShape::kSteps / std::max(1.0, ratio_)) {}

  int first(int output) const { return readable(freeFirst(output)); }
  int last(int output) const { return readable(freeLast(output)); }

  /// Adds to `weights`, which start at source sample `origin`. Rounding the running sum keeps the total exact.
  void weigh(int output, int origin, int16_t* weights) {
    const int from = freeFirst(output);
    running_.resize(freeLast(output) - from + 1);
    // A sample that overhangs the picture stands for the part inside it alone.
    const double before = output == 0 ? axis_.firstOverhang : 0;
    const double after = output == axis_.count - 1 ? axis_.lastOverhang : 0;
    const double width = ratio_ - before - after;
    const bool isNarrowed = width < ratio_ && width >= 1 && !axis_.isCopy();
    const double offset = from - centre(output) - (isNarrowed ? (before - after) / 2 : 0);
    const double stepsPerSample = isNarrowed ? FilterShape::kSteps / width : stepsPerSample_;
    float sum = 0;
    for (int i = 0; i < std::ssize(running_); i++) {
      running_[i] = sum += shape_.at(static_cast<float>((offset + i) * stepsPerSample));
    }
    constexpr int kOne = 1 << kWeightBits;
    const float scale = kOne / sum;
    int given = 0;
    for (int i = 0; i < std::ssize(running_); i++) {
      const int due = static_cast<int>(running_[i] * scale + (kOne + 0.5F)) - kOne;
      int16_t& weight = weights[readable(from + i) - origin];
      weight = static_cast<int16_t>(weight + due - given);
      given = due;
    }
  }

 private:
  static int floorOf(double value) { return static_cast<int>(value) - (value < static_cast<int>(value) ? 1 : 0); }

  double centre(int output) const { return axis_.start + (output + 0.5) * ratio_ - 0.5; }
  int freeFirst(int output) const { return floorOf(centre(output) - reach_) + 1; }
  int freeLast(int output) const { return -floorOf(-centre(output) - reach_) - 1; }
  int readable(int sample) const { return std::clamp(sample, axis_.begin, axis_.end - 1); }

  Axis axis_;
  const FilterShape& shape_;
  double ratio_;
  double reach_;
  double stepsPerSample_;
  std::vector<float> running_;
};

FilterTaps tapsFor(const Axis& axis, Filter filter, int firstMask, int paddedCount) {
  Footprints footprints(axis, filter);
  FilterTaps taps;
  taps.origin = footprints.first(0);
  taps.span = footprints.last(axis.count - 1) + 1 - taps.origin;
  taps.firsts.resize(axis.count);
  for (int i = 0; i < axis.count; i++) {
    taps.firsts[i] = (footprints.first(i) - taps.origin) & firstMask;
    taps.count = std::max(taps.count, (footprints.last(i) - taps.origin - taps.firsts[i] + 2) & ~1);
  }
  taps.firsts.resize(paddedCount, taps.firsts.back());
  taps.weights.resize(static_cast<size_t>(paddedCount) * taps.count);
  for (int i = 0; i < axis.count; i++) {
    footprints.weigh(i, taps.origin + taps.firsts[i], &taps.weights[static_cast<size_t>(i) * taps.count]);
  }
  return taps;
}

std::shared_ptr<const FilterTaps> recentTapsFor(const Axis& axis, Filter filter, bool areColumns) {
  constexpr size_t kMostKeptWeights = size_t{1} << 17;
  struct Entry {
    Axis axis;
    Filter filter;
    bool areColumns;
    std::shared_ptr<const FilterTaps> taps;
  };
  thread_local std::array<Entry, 16> recent{};
  thread_local size_t oldest = 0;
  for (const Entry& entry : recent) {
    if (entry.axis == axis && entry.filter == filter && entry.areColumns == areColumns) return entry.taps;
  }
  auto taps = std::make_shared<const FilterTaps>(areColumns ? tapsFor(axis, filter, ~1, (axis.count + 63) & ~63)
                                                            : tapsFor(axis, filter, ~0, axis.count));
  if (taps->weights.size() <= kMostKeptWeights) recent[oldest++ % recent.size()] = {axis, filter, areColumns, taps};
  return taps;
}

}  // namespace

bool Axis::isCopy() const {
  return length == count && start == std::floor(start) && start >= begin && start + count <= end;
}

std::shared_ptr<const FilterTaps> rowTapsFor(const Axis& axis, Filter filter) {
  return recentTapsFor(axis, filter, false);
}

std::shared_ptr<const FilterTaps> columnTapsFor(const Axis& axis, Filter filter) {
  return recentTapsFor(axis, filter, true);
}

}  // namespace pixmill
