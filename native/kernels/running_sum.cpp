#include "kernels/running_sum.h"

#include <cstring>

namespace pixmill {
namespace {

template <typename Sample>
void accumulateAs(const uint8_t* in, size_t count, size_t step, uint8_t* out) {
  for (size_t first = 0; first < step; first++) {
    Sample sum = 0;
    for (size_t i = first; i < count; i += step) {
      Sample difference = 0;
      std::memcpy(&difference, in + i * sizeof(Sample), sizeof(Sample));
      sum += difference;
      std::memcpy(out + i * sizeof(Sample), &sum, sizeof(Sample));
    }
  }
}

void accumulate(const uint8_t* in, size_t count, int sampleBytes, int step, uint8_t* out) {
  switch (sampleBytes) {
    case 1: return accumulateAs<uint8_t>(in, count, step, out);
    case 2: return accumulateAs<uint16_t>(in, count, step, out);
    case 4: return accumulateAs<uint32_t>(in, count, step, out);
    default: return accumulateAs<uint64_t>(in, count, step, out);
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(RunningSumKernels, .accumulate = accumulate)

}  // namespace pixmill
