#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace pixmill {

/// The sRGB tone curve in both directions, exact to about one part in a million. Values past 0 and 1 are carried on.
class SrgbCurve {
 public:
  static const SrgbCurve& get();

  float toLinear(float encoded) const {
    return encoded >= 0 && encoded < 1 ? interpolated(linear_, encoded) : exactLinear(encoded);
  }
  float toEncoded(float linear) const {
    // The curve is steep near black, and nearly straight against the square root.
    return linear >= 0 && linear < 1 ? interpolated(encodedByRoot_, std::sqrt(linear)) : exactEncoded(linear);
  }
  const std::array<float, 256>& linearOfBytes() const { return linearOfBytes_; }

 private:
  static constexpr int kSteps = 2048;
  using Table = std::array<float, kSteps + 2>;

  SrgbCurve();
  static float exactLinear(float encoded);
  static float exactEncoded(float linear);
  static float interpolated(const Table& table, float position) {
    const float scaled = position * kSteps;
    const int step = static_cast<int>(scaled);
    return table[step] + (table[step + 1] - table[step]) * (scaled - static_cast<float>(step));
  }

  Table linear_{};
  Table encodedByRoot_{};
  std::array<float, 256> linearOfBytes_{};
};

/// A value from 0 to 1 as the nearest whole sample. What is not a number becomes 0.
template <typename Sample>
Sample quantised(float value) {
  constexpr float kFullScale = static_cast<Sample>(~Sample{0});
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and lround is a call per sample
  return static_cast<Sample>(std::min(std::max(0.0F, value), 1.0F) * kFullScale + 0.5F);
}

}  // namespace pixmill
