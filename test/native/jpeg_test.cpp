#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "harness.h"
#include "kernels/jpeg_fdct.h"
#include "kernels/jpeg_idct.h"
#include "kernels/jpeg_pixels.h"
#include "kernels/jpeg_symbols.h"
#include "kernels/jpeg_tokens.h"

using namespace pixmill;
using namespace pixmill::jpeg;

namespace {

struct alignas(64) Blocks {
  std::array<int16_t, kForwardBlocks * kBlockArea> values{};
  bool operator==(const Blocks&) const = default;
};

Blocks randomBlocks(test::Trial& trial, int largest) {
  Blocks blocks;
  const int rarity = trial.between(0, 1) == 0 ? trial.between(0, 3) : trial.between(4, 60);
  for (int16_t& value : blocks.values) {
    if (trial.between(0, rarity) == 0)
      value = static_cast<int16_t>(trial.between(-largest, largest) >> trial.between(0, 8));
  }
  return blocks;
}

double exactCoefficient(const uint8_t* samples, size_t stride, int natural) {
  const auto basis = [](int frequency, int at) {
    return std::cos((2 * at + 1) * frequency * std::numbers::pi / 16) * (frequency == 0 ? std::sqrt(0.125) : 0.5);
  };
  double sum = 0;
  for (int i = 0; i < kBlockArea; i++) {
    const int centred = samples[i / 8 * stride + i % 8] - 128;
    sum += centred * basis(natural % 8, i % 8) * basis(natural / 8, i / 8);
  }
  return sum;
}

/// One block per MCU and one table of arbitrary steps, some of which are missing.
struct RandomMachine {
  explicit RandomMachine(test::Trial& trial) {
    for (uint32_t& entry : table) {
      const int gap = trial.between(1, 7);
      entry = step::kLength.with(trial.between(11, step::kLongest)) | step::kLastSize.with(trial.between(0, 11)) |
              step::kFirstStart.with(trial.between(1, 4)) | step::kFirstSize.with(trial.between(0, 7)) |
              step::kGap.with(gap) | step::kState.with(gap + 1 + (trial.between(0, 5) == 0 ? state::kEnded : 0));
      if (trial.between(0, 200) == 0) entry = 0;
    }
    machine.tables.fill(table.data());
    for (uint32_t open = 0; open < kBlockArea; open++) machine.starts[open] = step::kState.with(open);
  }

  StepTable table{};
  StepMachine machine{};
};

}  // namespace

KERNEL_TEST(jpegInverseDctEqualsItsTwinAndClearsItsInput) {
  using Kernels = JpegIdctKernels;
  for (int round = 0; round < 200; round++) {
    Blocks quant;
    for (int index = 0; index < kGroupArea; index++)
      quant.values[index] = static_cast<int16_t>(1 + (index / 32 * 8 + index % 8) * round % 255);
    for (const auto transform : {&Kernels::to8x8, &Kernels::to4x4, &Kernels::to2x2, &Kernels::to1x1}) {
      Blocks ours = randomBlocks(trial, round % 2 == 0 ? 30 : 32767);
      Blocks twins = ours;
      std::vector<uint8_t> got(8 * 320);
      std::vector<uint8_t> wanted(got.size());
      (trial.tested<Kernels>().*transform)(ours.values.data(), kForwardBlocks, quant.values.data(), got.data(), 320);
      (trial.twin<Kernels>().*transform)(twins.values.data(), kForwardBlocks, quant.values.data(), wanted.data(), 320);
      CHECK(got == wanted && ours == twins);
      CHECK(transform == &Kernels::to1x1 || ours == Blocks{});
    }
  }
}

KERNEL_TEST(jpegPeaksAreTheLargestOfEachBlock) {
  for (int round = 0; round < 200; round++) {
    const Blocks group = randomBlocks(trial, 1000), quant = randomBlocks(trial, 30);
    std::array<int16_t, kGroupBlocks> peaks{};
    trial.tested<JpegIdctKernels>().peaks(group.values.data(), quant.values.data(), peaks.data());
    for (int block = 0; block < kGroupBlocks; block++) {
      int largest = 0;
      for (int natural = 0; natural < kBlockArea; natural++) {
        const int index = groupedIndex(block, natural);
        largest = std::max(largest, std::abs(group.values[index] * quant.values[index]));
      }
      CHECK(peaks[block] == largest);
    }
  }
}

KERNEL_TEST(jpegForwardDctEqualsItsTwinAndTheDefinition) {
  constexpr size_t kStride = kForwardBlocks * kBlockSide;
  for (int step = 1; step <= 255; step++) {
    std::vector<uint8_t> samples = trial.bytes(kStride * kBlockSide);
    // The extremes: flat black and white, and stripes of both.
    for (size_t i = 0; i < samples.size(); i++) {
      if (i % kStride < 32)
        samples[i] = (std::array<size_t, 4>{0, 1, (i + 1) / 2, (i / kStride + 1) / 2}[i % kStride / 8] % 2) * 255;
    }
    const std::vector quantisers(kBlockArea, Quantiser::of(step));
    Blocks got;
    Blocks wanted;
    trial.tested<JpegFdctKernels>().forward(samples.data(), kStride, kForwardBlocks, quantisers.data(),
                                            got.values.data());
    trial.twin<JpegFdctKernels>().forward(samples.data(), kStride, kForwardBlocks, quantisers.data(),
                                          wanted.values.data());
    CHECK(got == wanted);
    for (int i = 0; i < kBlockArea; i++) {
      const int block = step % 8;
      const double exact = exactCoefficient(&samples[block * kBlockSide], kStride, kZigzag[i]);
      CHECK(std::abs(got.values[block * kBlockArea + i] * step - exact) < step / 2.0 + 0.35);
    }
  }
}

KERNEL_TEST(jpegSymbolsAndTheirBitsEqualTheirTwins) {
  std::vector<uint32_t> codeWords(kSymbolCount);
  for (int symbol = 0; symbol < kSymbolCount; symbol++) {
    const int length = trial.between(1, 16);
    const int size = std::min(symbol % 16, 11);
    codeWords[symbol] =
        static_cast<uint32_t>(trial.between(0, (1 << length) - 1)) << size << kCodeWordShift | (length + size);
  }
  for (int round = 0; round < 200; round++) {
    const Blocks blocks = randomBlocks(trial, 2047);
    std::vector<BlockRef> order(trial.between(1, 80));
    for (BlockRef& block : order) block = trial.between(0, 2 * kForwardBlocks - 1);
    const auto coded = [&](const JpegSymbolKernels& level) {
      std::vector<uint16_t> symbols(order.size() * kBlockArea + 32);
      std::vector<uint16_t> values(symbols.size());
      std::vector<uint8_t> bytes(symbols.size() * 4);
      PendingBits pending{5, 3};
      symbols.resize(level.list(blocks.values.data(), order.data(), order.size(), symbols.data(), values.data()));
      bytes.resize(level.write(symbols.data(), values.data(), symbols.size(), codeWords.data(), pending, bytes.data()) -
                   bytes.data());
      return std::tuple(symbols, bytes, pending.count, pending.bits % (1U << pending.count));
    };
    CHECK(coded(trial.tested<JpegSymbolKernels>()) == coded(trial.twin<JpegSymbolKernels>()));
  }
}

KERNEL_TEST(jpegTokensAndTheirValuesEqualTheirTwins) {
  constexpr int kRounds = 30;
  std::vector<uint16_t> places(1024 * kBlockArea);
  for (size_t i = 0; i < places.size(); i++) places[i] = static_cast<uint16_t>(i);
  for (int round = 0; round < 20; round++) {
    const auto random = std::make_unique<RandomMachine>(trial);
    const std::vector<uint8_t> bytes = trial.bytes((kRounds + 1) * kRoundReachBytes);
    const int blocksAtOnce = trial.between(1, 60);
    const auto decoded = [&](const JpegTokenKernels& level) {
      std::vector<TokenLane> lanes(kLanes);
      std::array<Cursor, kLanes> cursors{};
      for (int lane = 0; lane < kLanes; lane++) cursors[lane].position = lane * 43;
      for (int i = 0; i < kRounds; i++)
        level.runRound(random->machine, {bytes.data()}, cursors.data(), lanes.data(), i * kStepsPerRound);
      std::vector<size_t> stops;
      std::vector<int16_t> values(places.size());
      for (const TokenLane& lane : lanes) {
        BlockTargets targets{places.data(), values.data(), 0, 0};
        for (size_t next = 0; next < kRounds * kStepsPerRound; next++) {
          targets.endBlock = targets.block + blocksAtOnce;
          stops.push_back(next = level.place(lane, next, kRounds * kStepsPerRound, targets));
        }
        stops.insert(stops.end(), lane.steps.begin(), lane.steps.end());
      }
      return std::tuple(stops, values, cursors.back().position, cursors.back().state);
    };
    CHECK(decoded(trial.tested<JpegTokenKernels>()) == decoded(trial.twin<JpegTokenKernels>()));
  }
}

KERNEL_TEST(jpegPixelsEqualTheirTwins) {
  constexpr int kRow = 1024;
  for (int round = 0; round < 200; round++) {
    const int width = trial.between(1, 400);
    const std::vector<uint8_t> in = trial.bytes(3 * kRow + 1);
    const std::array rows{&in[1], &in[1 + kRow], &in[1 + 2 * kRow]};
    const auto converted = [&](const JpegPixelKernels& level) {
      std::vector<uint8_t> out(4 * kRow);
      level.toRgb(rows.data(), width, std::array{out.data(), &out[kRow], &out[2 * kRow]}.data());
      level.interpolate(rows[0], rows[1], width, {8, 7}, &out[3 * kRow]);
      for (int row = 0; row < 4; row++)
        std::fill(&out[row * kRow + (row == 3 ? 2 : 1) * width], &out[row * kRow + kRow - 1], 0);
      return out;
    };
    CHECK(converted(trial.tested<JpegPixelKernels>()) == converted(trial.twin<JpegPixelKernels>()));
  }
}
