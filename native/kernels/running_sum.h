#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {

struct RunningSumKernels {
  /// Undoes horizontal differencing: each sample becomes itself plus the sum `step` samples before it. A sample has
  /// 1, 2, 4 or 8 bytes, in the machine's order. `out` is apart from `in`, and nothing past `count` samples is touched.
  void (*accumulate)(const uint8_t* in, size_t count, int sampleBytes, int step, uint8_t* out);
};
PIXMILL_DECLARE_KERNELS(RunningSumKernels);

}  // namespace pixmill
