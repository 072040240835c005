#include "kernels/jpeg_tokens.h"

#include <algorithm>

namespace pixmill {
namespace {

using namespace jpeg;

void runRound(const StepMachine& machine, const ScanWindow& window, Cursor* cursors, TokenLane* lanes, size_t first) {
  for (size_t index = first; index < first + kStepsPerRound; index++) {
    for (int lane = 0; lane < kLanes; lane++) {
      Token token = lookUp(machine, window, cursors[lane]);
      const bool endsRead = (index - first + 1) % kStepsPerRead == 0;
      if (endsRead) token = stepAt(machine, window, cursors[lane]);
      lanes[lane].bits[index] = token.bits;
      lanes[lane].steps[index] = token.step;
      cursors[lane] = after(cursors[lane], token.step);
    }
  }
}

void store(const BlockTargets& targets, uint32_t position, uint32_t bits, uint32_t start, uint32_t size) {
  if (size == 0) return;
  const int index = targets.block * kBlockArea + std::min<int>(position, kBlockArea - 1);
  targets.coefficients[targets.places[index]] = static_cast<int16_t>(valueOfBits(bits << start >> (32 - size), size));
}

size_t place(const TokenLane& lane, size_t first, size_t end, BlockTargets& targets) {
  for (; first < end && targets.block < targets.endBlock; first++) {
    const uint32_t bits = lane.bits[first];
    const uint32_t step = lane.steps[first];
    const uint32_t state = step::kState.of(step);
    if (state >= state::kBoundary) break;
    const uint32_t last = state % state::kEnded - 1;
    store(targets, last - step::kGap.of(step), bits, step::kFirstStart.of(step), step::kFirstSize.of(step));
    store(targets, last, bits, step::kLength.of(step) - step::kLastSize.of(step), step::kLastSize.of(step));
    if ((state & state::kComplete) != 0) targets.block++;
  }
  return first;
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(JpegTokenKernels, .runRound = runRound, .place = place)

}  // namespace pixmill
