#include "kernels/interleave.h"

#include <array>

#include "harness.h"

using namespace pixmill;

KERNEL_TEST(splitPicksEachChannelAndMergeUndoesIt) {
  for (int round = 0; round < 200; round++) {
    const int channels = trial.between(1, 4);
    const int width = trial.between(1, 300);
    const std::vector<uint8_t> pixels = trial.bytes(width * channels);
    std::vector<uint8_t> samples(width * 4);
    const std::array planes{&samples[0], &samples[width], &samples[width * 2], &samples[width * 3]};

    trial.tested<InterleaveKernels>().split(pixels.data(), channels, width, planes.data());
    for (int i = 0; i < width * channels; i++) CHECK(planes[i % channels][i / channels] == pixels[i]);

    std::vector<uint8_t> merged(pixels.size());
    trial.tested<InterleaveKernels>().merge(planes.data(), channels, width, merged.data());
    CHECK(merged == pixels);
  }
}
