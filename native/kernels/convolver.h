#pragma once

#include <span>
#include <vector>

#include "core/plane.h"
#include "kernels/resample.h"

namespace pixmill {

/// A separable filter over the rows of one plane as they stream by. It carries the edge samples on outwards.
class Convolver {
 public:
  /// Each list of weights is of odd length, and need not add up to 1. The ring holds `spareRows` more than one result
  /// needs. Its samples are bytes, or with `isFine` FineSamples.
  Convolver(Size size, std::span<const double> across, std::span<const double> down, int spareRows, bool isFine);

  /// The rows that a result reaches below itself.
  int reach() const { return reachY_; }
  /// Where row `y` is put, and stays until the ring needs the place.
  uint8_t* row(int y) { return ring_.row(y % ring_.size().height); }
  /// The result for row `y`, valid until the next call. The rows that it reaches must be in the ring.
  const FineSample* filtered(int y);

 private:
  Size size_;
  int reachX_;
  int reachY_;
  bool isFine_;
  std::vector<int16_t> across_;
  std::vector<int16_t> down_;
  Plane ring_;
  /// One row that is filtered downwards, between its margins, and the result.
  Plane lines_;
  std::vector<const void*> taps_;
};

}  // namespace pixmill
