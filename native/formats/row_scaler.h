#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/bytes.h"
#include "core/geometry.h"
#include "kernels/filter_taps.h"

namespace pixmill {

/// Lanczos 3 for 8-bit RGB or RGBA rows that come in any order, and more than once. Colour is weighted by alpha.
/// Rows are scaled across as they come, and down when the result is asked for.
class RowScaler {
 public:
  using Receiver = std::function<void(int y, ByteSpan pixels)>;

  RowScaler(Size from, Size to, int channels);

  /// Whether this row has come since the last `flush`.
  bool isWaiting(int y) const { return states_[y] == State::Waiting; }
  void add(int y, ByteSpan pixels);
  /// Gives each scaled row that has changed, from the top. One whose rows have not all come is an estimate.
  void flush(const Receiver& receive);

 private:
  enum class State : uint8_t { Missing, Waiting, Flushed };

  /// The pixels that one scaled pixel is made of, along one axis.
  struct Footprint {
    int first;
    std::span<const int16_t> weights;
  };

  static Footprint footprintOf(const FilterTaps& taps, int index);
  int16_t* narrowRow(int y);
  bool sumRows(int y);
  void packSums();

  Size from_;
  Size to_;
  int channels_;
  FilterTaps across_;
  FilterTaps down_;
  std::vector<float> acrossWeights_;
  /// Rows that are scaled across only: four weighted samples a pixel, in fixed point.
  Buffer narrowRows_;
  std::vector<State> states_;
  int firstWaiting_;
  int lastWaiting_ = -1;
  std::vector<float> weighted_;
  std::vector<float> sums_;
  Buffer scaledRow_;
};

}  // namespace pixmill
