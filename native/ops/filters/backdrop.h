#pragma once

#include <array>
#include <optional>

#include "core/bytes.h"
#include "core/geometry.h"

namespace pixmill::filters {

/// The paper or wall behind a product, as a quadratic surface in each channel: smooth enough to pass under the
/// product, and free enough to follow a gradient or a vignette.
class Backdrop {
 public:
  using Colour = std::array<double, 3>;

  /// `rgb` has three bytes a pixel. Empty unless most of the picture's edge is within `tolerance` of one such surface.
  static std::optional<Backdrop> behind(ByteSpan rgb, Size size, double tolerance);

  Colour at(int x, int y) const;
  /// The largest difference of a channel, in levels.
  double distanceAt(int x, int y, const uint8_t* rgb) const;

 private:
  static constexpr int kTerms = 6;
  using Terms = std::array<double, kTerms>;

  struct Sample {
    int x;
    int y;
    const uint8_t* rgb;
  };

  explicit Backdrop(Size size) : size_(size) {}
  Terms termsAt(int x, int y) const;
  /// Fits the surface by least squares to the samples that are within `reach` of it now, and counts those.
  size_t refit(std::span<const Sample> samples, double reach);

  Size size_;
  std::array<Colour, kTerms> weights_{};
};

}  // namespace pixmill::filters
