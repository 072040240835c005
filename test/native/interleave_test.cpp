#include "kernels/interleave.h"

#include <array>
#include <cmath>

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

KERNEL_TEST(narrowRoundsEverySample) {
  std::vector<uint16_t> samples(65536 + 7);
  for (size_t i = 0; i < samples.size(); i++) samples[i] = static_cast<uint16_t>(i);
  std::vector<uint8_t> out(samples.size());
  trial.tested<InterleaveKernels>().narrow(reinterpret_cast<const uint8_t*>(samples.data()), out.size(), out.data());
  for (size_t i = 0; i < samples.size(); i++) CHECK(std::abs(out[i] - samples[i] / 257.0) <= 0.5);
}
