#pragma once

#include <vector>

#include "core/value.h"

namespace pixmill::filters {

/// A curve as Photoshop draws them: a natural cubic spline between corners, level beyond its ends, kept within 0 and 1.
class Spline {
 public:
  /// `[x, y, 1 at a corner]` for each point. With fewer than two, each value stays as it is.
  explicit Spline(const Value& points);

  float operator()(float x) const;

 private:
  struct Knot {
    double x = 0;
    double y = 0;
    bool isCorner = false;
    /// The second derivative.
    double bend = 0;
  };

  std::vector<Knot> knots_;
};

/// A function from 0 to 1 as a table, for what is asked once for each pixel.
class SampledCurve {
 public:
  template <typename Function>
  explicit SampledCurve(const Function& function) : values_(kSteps + 2) {
    for (int step = 0; step <= kSteps; step++) values_[step] = function(static_cast<float>(step) / kSteps);
    values_.back() = values_[kSteps];
  }

  float operator()(float x) const {
    const float position = (x > 0 ? (x < 1 ? x : 1) : 0) * kSteps;
    const auto step = static_cast<int>(position);
    return values_[step] + (values_[step + 1] - values_[step]) * (position - static_cast<float>(step));
  }

 private:
  /// Every 8-bit value falls on a step.
  static constexpr int kSteps = 255 * 4;

  std::vector<float> values_;
};

}  // namespace pixmill::filters
