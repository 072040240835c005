#pragma once

#include <cstddef>

#include "kernels/jpeg_steps.h"
#include "kernels/simd.h"

namespace pixmill {
namespace jpeg {

/// A step waits for two loads in a row, so several parts of a scan are decoded side by side.
constexpr int kLanes = 5;
/// Only the last step of each read of bits may be one that the tables lack. Until then the lane stalls, and its
/// tokens have no length.
constexpr int kStepsPerRead = 3;
constexpr int kStepsPerRound = 48;
/// How far past its cursor a lane may read in one round.
constexpr uint32_t kRoundReachBytes = kStepsPerRound * 4 + 16;

struct TokenLane {
  static constexpr size_t kCapacity = 12288;
  /// A kernel may read this many tokens too many. It also keeps the lanes in different cache sets.
  static constexpr size_t kSlack = 80;

  std::array<uint32_t, kCapacity + kSlack> bits;
  std::array<uint32_t, kCapacity + kSlack> steps;
};

/// Where the values of a run of blocks go.
struct BlockTargets {
  /// By block times 64 plus position in the file's order: an index into `coefficients`.
  const uint16_t* places;
  int16_t* coefficients;
  /// The block that the next token belongs to. `place` advances it.
  int block;
  /// At most 1024.
  int endBlock;
};

}  // namespace jpeg

struct JpegTokenKernels {
  /// Advances all `kLanes` cursors by one round, and writes each one's tokens from index `first` on.
  void (*runRound)(const jpeg::StepMachine& machine, const jpeg::ScanWindow& window, jpeg::Cursor* cursors,
                   jpeg::TokenLane* lanes, size_t first);
  /// Stores the values that are not zero, from token `first` on. Stops at `end`, at a boundary or fault, or once
  /// `endBlock` is reached, and returns the index of the first token that it did not use.
  size_t (*place)(const jpeg::TokenLane& lane, size_t first, size_t end, jpeg::BlockTargets& targets);
};
PIXMILL_DECLARE_KERNELS(JpegTokenKernels);

}  // namespace pixmill
