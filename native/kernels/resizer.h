#pragma once

#include <memory>
#include <span>

#include "core/plane.h"
#include "kernels/filter_taps.h"
#include "kernels/simd.h"

namespace pixmill {

struct Resampling {
  Axis x;
  Axis y;
  Filter filter = Filter::Lanczos3;
};

/// Resizes up to four planes while their rows stream by, holding only the rows that one output row needs.
class Resizer {
 public:
  /// `outputs` have the resampling's size and outlive the resizer. With `lastIsAlpha`, the others are weighted by it.
  static std::unique_ptr<Resizer> create(const Resampling& resampling, std::span<Plane> outputs, bool lastIsAlpha,
                                         SimdLevel level = simdLevel());
  virtual ~Resizer() = default;

  /// Takes source row `y` of each plane, with 64 readable bytes after it. Rows come in order; those that are not
  /// needed may be left out.
  void push(int y, const uint8_t* const* rows) {
    if (y != nextRow_ || isDone()) return;
    nextRow_++;
    take(rows);
  }
  bool isDone() const { return nextRow_ == endRow_; }

 protected:
  void needRows(int first, int end) {
    nextRow_ = first;
    endRow_ = end;
  }

 private:
  virtual void take(const uint8_t* const* rows) = 0;

  int nextRow_ = 0;
  int endRow_ = 0;
};

}  // namespace pixmill
