#include <algorithm>
#include <cstring>
#include <memory>

#include "harness.h"
#include "kernels/vp8_macroblocks.h"

using namespace pixmill;
using test::Trial;

namespace {

/// From flat to pure noise, so that both kinds of macroblock win in some lanes.
void fillSamples(Trial& trial, vp8::Surroundings<vp8::Lanes<uint8_t>>& around) {
  auto bytes = trial.bytes(sizeof around);
  for (size_t i = 0; i < bytes.size(); i++) bytes[i] >>= i % vp8::kLanes % 8;
  std::memcpy(&around, bytes.data(), bytes.size());
  for (auto* side : {&around.above, &around.left}) {
    for (auto& lanes : side->modes) std::ranges::generate(lanes, [&] { return trial.between(0, vp8::kModeCount - 1); });
  }
}

void fillSteps(Trial& trial, vp8::Quantiser& quantiser, int least, double scale) {
  for (int i = 0; i < 2 * vp8::kLanes; i++) {
    const int step = trial.between(least, 120);
    quantiser.steps[i % 2][i / 2] = static_cast<int16_t>(step);
    quantiser.inverses[i % 2][i / 2] = vp8::inverseOf(step * scale);
  }
}

}  // namespace

KERNEL_TEST(vp8SearchEqualsItsTwin) {
  vp8::ModeCosts modeCosts{};
  for (auto& byLeft : modeCosts) {
    for (auto& costs : byLeft) std::ranges::generate(costs, [&] { return trial.between(10, 8 * vp8::kCostPerBit); });
  }
  int splitCount = 0;
  constexpr int kRounds = 10;
  for (int round = 0; round < kRounds; round++) {
    const auto problems = std::make_unique<vp8::Problems>();
    fillSamples(trial, problems->surroundings);
    fillSteps(trial, problems->luma, 4, 1);
    fillSteps(trial, problems->means, 8, 0.5);
    fillSteps(trial, problems->chroma, 4, 1);
    const auto got = std::make_unique<vp8::Solutions>();
    const auto wanted = std::make_unique<vp8::Solutions>();
    trial.tested<Vp8Kernels>().solve(*problems, modeCosts, vp8::kLanes, *got);
    trial.twin<Vp8Kernels>().solve(*problems, modeCosts, vp8::kLanes, *wanted);
    CHECK(std::memcmp(got.get(), wanted.get(), sizeof(vp8::Solutions)) == 0);
    splitCount += static_cast<int>(std::ranges::count(got->isSplit, 1));
  }
  CHECK(splitCount > 0 && splitCount < kRounds * vp8::kLanes);
}

KERNEL_TEST(vp8ReconstructionEqualsItsTwin) {
  constexpr int kStride = 48;
  for (int round = 0; round < 600; round++) {
    vp8::Prediction prediction{round % 2 == 0, static_cast<uint8_t>(trial.between(0, 3))};
    prediction.lumaModes.fill(static_cast<uint8_t>(trial.between(0, 3)));
    if (prediction.isSplit)
      std::ranges::generate(prediction.lumaModes, [&] { return trial.between(0, vp8::kModeCount - 1); });
    vp8::BlockLevels levels{};
    for (int i = trial.between(0, 150); i > 0; i--) {
      levels[trial.between(0, 15)][trial.between(0, vp8::kMeansBlock - 1)] =
          static_cast<int16_t>(trial.between(-30, 30));
    }
    vp8::BlockSteps steps{};
    for (auto& lanes : steps) std::ranges::generate(lanes, [&] { return trial.between(1, 20); });
    const bool hasAbove = round % 5 != 0;
    const bool hasLeft = round % 7 != 0;
    const std::vector<uint8_t> around = trial.bytes(kStride * 36);
    const auto run = [&](const Vp8Kernels& kernels) {
      std::vector<uint8_t> samples = around;
      vp8::BlockLevels own = levels;
      const auto at = [&](int row) { return &samples[row * kStride + 8]; };
      kernels.reconstruct(prediction, round % 3 == 0 ? nullptr : &own, steps,
                          {{at(1), at(18), at(27)}, kStride, hasAbove, hasLeft});
      CHECK(round % 3 == 0 || own == vp8::BlockLevels{});
      return samples;
    };
    CHECK(run(trial.tested<Vp8Kernels>()) == run(trial.twin<Vp8Kernels>()));
  }
}
