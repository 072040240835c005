#include "kernels/planar.h"

#include <algorithm>
#include <cmath>

#include "harness.h"

using namespace pixmill;

namespace {

constexpr int kRoom = 448;

bool startAlike(const std::vector<uint8_t>& a, const std::vector<uint8_t>& b, int count) {
  return std::equal(a.begin(), a.begin() + count, b.begin());
}

}  // namespace

KERNEL_TEST(mixEqualsItsTwin) {
  for (int round = 0; round < 200; round++) {
    const auto weight = [&] { return trial.between(-1990, 1990) / 1000.0; };
    const Mixture mixture(weight(), weight(), weight(), trial.between(-300, 300));
    const int width = trial.between(1, kRoom);
    const auto samples = trial.bytes(kRoom * 3);
    const std::array rows{&samples[0], &samples[kRoom], &samples[kRoom * 2]};
    std::vector<uint8_t> got(kRoom), wanted(kRoom);
    trial.tested<PlanarKernels>().mix(rows.data(), mixture, width, got.data());
    trial.twin<PlanarKernels>().mix(rows.data(), mixture, width, wanted.data());
    CHECK(startAlike(got, wanted, width));
  }
}

KERNEL_TEST(halveEqualsItsTwin) {
  for (int width = 1; width <= kRoom; width++) {
    const auto upper = trial.bytes(kRoom), lower = trial.bytes(kRoom);
    std::vector<uint8_t> got(kRoom), wanted(kRoom);
    trial.tested<PlanarKernels>().halve(upper.data(), lower.data(), width, got.data());
    trial.twin<PlanarKernels>().halve(upper.data(), lower.data(), width, wanted.data());
    CHECK(startAlike(got, wanted, (width + 1) / 2));
  }
}

KERNEL_TEST(lookUpTakesEachSampleThroughTheTable) {
  for (int width = 1; width <= kRoom; width += 7) {
    const auto row = trial.bytes(kRoom), table = trial.bytes(256);
    std::vector<uint8_t> out(kRoom);
    trial.tested<PlanarKernels>().lookUp(row.data(), table.data(), width, out.data());
    for (int x = 0; x < width; x++) CHECK(out[x] == table[row[x]]);
  }
}

KERNEL_TEST(blendRoundsToNearestAndStaysInItsRow) {
  for (int width = 0; width < kRoom; width++) {
    const auto top = trial.bytes(width), alpha = trial.bytes(width), bottom = trial.bytes(kRoom);
    auto out = bottom;
    trial.tested<PlanarKernels>().blend(top.data(), alpha.data(), out.data(), width, out.data());
    for (int x = 0; x < kRoom; x++) {
      CHECK(out[x] == (x < width ? std::lround(std::lerp(bottom[x], top[x], alpha[x] / 255.0)) : bottom[x]));
    }
  }
}

KERNEL_TEST(mirrorReversesARow) {
  for (int width = 1; width < kRoom; width++) {
    const auto row = trial.bytes(width);
    std::vector<uint8_t> out(width);
    trial.tested<PlanarKernels>().mirror(row.data(), width, out.data());
    CHECK(std::equal(out.begin(), out.end(), row.rbegin()));
  }
}

KERNEL_TEST(transposeSwapsTheAxesAndWalksUpwards) {
  for (int round = 0; round < 100; round++) {
    const int width = trial.between(1, 150), height = trial.between(1, 150);
    const auto rows = trial.bytes(width * height);
    std::vector<uint8_t> out(rows.size());
    trial.tested<PlanarKernels>().transpose(&rows[(height - 1) * width], -width, {width, height}, out.data(), height);
    for (int i = 0; i < width * height; i++) CHECK(out[i % width * height + height - 1 - i / width] == rows[i]);
  }
}
