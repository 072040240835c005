#include "kernels/running_sum.h"

#include "harness.h"

using namespace pixmill;

KERNEL_TEST(accumulateUndoesDifferencing) {
  for (int round = 0; round < 400; round++) {
    const int size = 1 << trial.between(0, 3);
    const int step = trial.between(1, 5);
    const int count = trial.between(1, 70) * step;
    const std::vector<uint8_t> samples = trial.bytes(count * size);
    std::vector<uint8_t> differences = samples;
    for (int i = step; i < count; i++) {
      for (int byte = 0, borrow = 0; byte < size; byte++) {
        const int difference = samples[i * size + byte] - samples[(i - step) * size + byte] - borrow;
        differences[i * size + byte] = static_cast<uint8_t>(difference);
        borrow = difference < 0 ? 1 : 0;
      }
    }
    std::vector<uint8_t> out(samples.size() + 1, 77);
    trial.tested<RunningSumKernels>().accumulate(differences.data(), count, size, step, out.data());
    CHECK(out.back() == 77);
    out.pop_back();
    CHECK(out == samples);
  }
}
