#include "ops/filters/backdrop.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace pixmill::filters {
namespace {

constexpr int kGridSteps = 64;
/// Keeps the equations solvable where the samples lie on one line.
constexpr double kDamping = 1e-4;

}  // namespace

Backdrop::Terms Backdrop::termsAt(int x, int y) const {
  const double u = (2.0 * x + 1) / size_.width - 1;
  const double v = (2.0 * y + 1) / size_.height - 1;
  return {1, u, v, u * u, u * v, v * v};
}

Backdrop::Colour Backdrop::at(int x, int y) const {
  const Terms terms = termsAt(x, y);
  Colour colour{};
  for (int term = 0; term < kTerms; term++) {
    for (int band = 0; band < 3; band++) colour[band] += terms[term] * weights_[term][band];
  }
  for (double& level : colour) level = std::clamp(level, 1.0, 255.0);
  return colour;
}

double Backdrop::distanceAt(int x, int y, const uint8_t* rgb) const {
  const Colour colour = at(x, y);
  return std::max({std::abs(rgb[0] - colour[0]), std::abs(rgb[1] - colour[1]), std::abs(rgb[2] - colour[2])});
}

size_t Backdrop::refit(std::span<const Sample> samples, double reach) {
  // The normal equations, with a right side for each channel.
  std::array<std::array<double, kTerms + 3>, kTerms> rows{};
  size_t count = 0;
  for (const auto& [x, y, rgb] : samples) {
    if (distanceAt(x, y, rgb) > reach) continue;
    count++;
    const Terms terms = termsAt(x, y);
    for (int i = 0; i < kTerms; i++) {
      for (int j = 0; j < kTerms; j++) rows[i][j] += terms[i] * terms[j];
      for (int band = 0; band < 3; band++) rows[i][kTerms + band] += terms[i] * rgb[band];
    }
  }
  if (count == 0) return 0;
  for (int i = 1; i < kTerms; i++) rows[i][i] += kDamping * static_cast<double>(count);
  for (int pivot = 0; pivot < kTerms; pivot++) {
    for (int i = 0; i < kTerms; i++) {
      const double share = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
      for (int j = 0; j < kTerms + 3; j++) rows[i][j] -= share * rows[pivot][j];
    }
  }
  for (int i = 0; i < kTerms; i++) {
    for (int band = 0; band < 3; band++) weights_[i][band] = rows[i][kTerms + band] / rows[i][i];
  }
  return count;
}

std::optional<Backdrop> Backdrop::behind(ByteSpan rgb, Size size, double tolerance) {
  std::vector<Sample> edge;
  std::vector<Sample> all;
  for (int64_t row = 0; row <= kGridSteps; row++) {
    for (int64_t column = 0; column <= kGridSteps; column++) {
      const int64_t x = column * (size.width - 1) / kGridSteps;
      const int64_t y = row * (size.height - 1) / kGridSteps;
      all.push_back({static_cast<int>(x), static_cast<int>(y), &rgb[(y * size.width + x) * 3]});
      if (row % kGridSteps == 0 || column % kGridSteps == 0) edge.push_back(all.back());
    }
  }

  // From the edge's median colour, ever closer, so that a product which touches the edge drops out.
  Backdrop backdrop(size);
  for (int band = 0; band < 3; band++) {
    const auto middle = edge.begin() + std::ssize(edge) / 2;
    std::ranges::nth_element(edge, middle, {}, [band](const Sample& sample) { return sample.rgb[band]; });
    backdrop.weights_[0][band] = middle->rgb[band];
  }
  for (const double slack : {32, 16, 8}) backdrop.refit(edge, tolerance + slack);
  if (backdrop.refit(edge, tolerance) * 2 < edge.size()) return {};
  // The edge alone says little of a bright middle.
  for (int round = 0; round < 2; round++) backdrop.refit(all, tolerance / 2);
  return backdrop;
}

}  // namespace pixmill::filters
