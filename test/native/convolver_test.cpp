#include "kernels/convolver.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "harness.h"

using namespace pixmill;

KERNEL_TEST(addDetailRoundsToNearest) {
  constexpr int kRoom = 192;
  for (int round = 0; round < 200; round++) {
    const auto row = trial.bytes(kRoom);
    std::vector<FineSample> blurred(kRoom);
    for (FineSample& sample : blurred) sample = static_cast<FineSample>(trial.between(0, kFineWhite));
    const auto amount = static_cast<int16_t>(trial.between(-1 * (1 << kDetailBits), 16 << kDetailBits));
    const int width = trial.between(1, kRoom);
    std::vector<uint8_t> out(kRoom);
    trial.tested<ResampleKernels>().addDetail(row.data(), blurred.data(), amount, width, out.data());
    for (int x = 0; x < width; x++) {
      const double detail = (row[x] - blurred[x] / 64.0) * amount / (1 << kDetailBits);
      CHECK(out[x] == std::clamp(row[x] + std::floor(detail + 0.5), 0.0, 255.0));
    }
  }
}

KERNEL_TEST(convolverIsTheWeightedMeanWithEdgesCarriedOn) {
  const auto randomWeights = [&] {
    std::vector<double> weights(2 * trial.between(0, 12) + 1);
    for (double& weight : weights) weight = trial.between(1, 100);
    return weights;
  };
  for (int round = 0; round < 30; round++) {
    const Size size{trial.between(1, 90), trial.between(1, 40)};
    const auto samples = trial.bytes(size.area());
    const auto across = randomWeights(), down = randomWeights();
    const double total =
        std::accumulate(across.begin(), across.end(), 0.0) * std::accumulate(down.begin(), down.end(), 0.0);
    const auto exact = [&](int x, int y) {
      double sum = 0;
      for (int j = 0; j < std::ssize(down); j++) {
        const int row = std::clamp<int>(y + j - static_cast<int>(down.size() / 2), 0, size.height - 1);
        for (int i = 0; i < std::ssize(across); i++) {
          const int column = std::clamp<int>(x + i - static_cast<int>(across.size() / 2), 0, size.width - 1);
          sum += down[j] * across[i] * samples[row * size.width + column];
        }
      }
      return sum / total;
    };
    Convolver convolver(size, across, down, 0, false);
    for (int y = 0, stored = 0; y < size.height; y++) {
      for (; stored < std::min(y + convolver.reach() + 1, size.height); stored++) {
        std::memcpy(convolver.row(stored), &samples[static_cast<size_t>(stored) * size.width], size.width);
      }
      const FineSample* row = convolver.filtered(y);
      for (int x = 0; x < size.width; x++) CHECK(std::abs(row[x] / 64.0 - exact(x, y)) < 0.25);
    }
  }
}
