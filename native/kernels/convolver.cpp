#include "kernels/convolver.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pixmill {
namespace {

/// An even number of them. Rounding the running sum keeps the total exact.
std::vector<int16_t> fixedPoint(std::span<const double> weights) {
  const double scale = (1 << kWeightBits) / std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<int16_t> fixed;
  double sum = 0;
  for (const double weight : weights) {
    const long given = std::lround(sum * scale);
    fixed.push_back(static_cast<int16_t>(std::lround((sum += weight) * scale) - given));
  }
  fixed.push_back(0);
  return fixed;
}

/// Kernels work up to the next multiple of this many samples.
constexpr int kVector = 64;

}  // namespace

Convolver::Convolver(Size size, std::span<const double> across, std::span<const double> down, int spareRows,
                     bool isFine)
    : size_(size),
      reachX_(static_cast<int>(across.size() / 2)),
      reachY_(static_cast<int>(down.size() / 2)),
      isFine_(isFine),
      across_(fixedPoint(across)),
      down_(fixedPoint(down)),
      // An odd number of cache lines, so that the samples of a column do not all fall in one cache set.
      ring_({((size.width + kVector - 1) / kVector * (isFine ? 2 : 1) | 1) * kVector,
             std::min(2 * reachY_ + 1 + spareRows, size.height)}),
      lines_({size.width + 2 * reachX_ + 2 * kVector, 2}, sizeof(FineSample)),
      taps_(std::max(across_.size(), down_.size())) {
  std::fill_n(lines_.row(0), lines_.stride(), 0);
}

const FineSample* Convolver::filtered(int y) {
  const auto& resample = kernels<ResampleKernels>();
  auto* line = reinterpret_cast<FineSample*>(lines_.row(0));
  FineSample* inside = line + reachX_;
  const int last = std::min(y + reachY_, size_.height - 1);
  for (int tap = 0; tap < std::ssize(down_); tap++) taps_[tap] = row(std::clamp(y - reachY_ + tap, 0, last));
  const auto filterDown = isFine_ ? resample.filterFineRows : resample.filterByteRows;
  filterDown({taps_.data(), down_.data(), static_cast<int>(down_.size())}, size_.width, inside);
  std::fill_n(line, reachX_, inside[0]);
  std::fill_n(inside + size_.width, reachX_, inside[size_.width - 1]);

  // Across is the same sum, of rows that each start one sample later.
  for (size_t tap = 0; tap < across_.size(); tap++) taps_[tap] = line + tap;
  auto* result = reinterpret_cast<FineSample*>(lines_.row(1));
  resample.filterFineRows({taps_.data(), across_.data(), static_cast<int>(across_.size())}, size_.width, result);
  return result;
}

}  // namespace pixmill
