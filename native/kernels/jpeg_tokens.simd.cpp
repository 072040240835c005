#include "kernels/jpeg_tokens.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

using namespace jpeg;

// The rounds are scalar. They are here for the shifts and byte swaps that come with the wider instruction sets.

constexpr size_t kStepsOffset = offsetof(TokenLane, steps) / sizeof(uint32_t);
constexpr size_t kLaneStride = sizeof(TokenLane) / sizeof(uint32_t);

/// What a round keeps in memory, to leave the registers to `bits` and `states`.
struct Round {
  const StepMachine& machine;
  const ScanWindow& window;
  Cursor* cursors;
};

/// Below the bits stands a one, which tells how far they have moved since.
HWY_INLINE uint64_t markedBitsAt(const uint8_t* bytes, uint32_t position) {
  return (bitsAt(bytes + position / 8) | 1) << position % 8;
}

HWY_INLINE uint32_t advance(Cursor& cursor, uint64_t bits) {
  return cursor.position = (cursor.position & ~7U) + static_cast<uint32_t>(hwy::Num0BitsBelowLS1Bit_Nonzero64(bits));
}

HWY_INLINE uint32_t stepOnce(const StepMachine& machine, uint64_t& bits, uint32_t& state, uint32_t* token) {
  const uint32_t step = machine.tables[state][bits >> (64 - step::kLookupBits)];
  const uint32_t sum = step + machine.starts[state];
  token[0] = static_cast<uint32_t>(bits >> 32);
  token[kStepsOffset] = sum;
  bits <<= step::kLength.of(step);
  state = sum >> step::kState.shift;
  return step;
}

HWY_NOINLINE uint32_t stepSlowly(const Round& round, Cursor& cursor, uint32_t state, uint32_t* token) {
  const auto [bits, step] = stepAt(round.machine, round.window, {cursor.position, state});
  token[0] = bits;
  token[kStepsOffset] = step;
  cursor.position += step::kLength.of(step);
  return step::kState.of(step);
}

HWY_INLINE void stepAndRefill(const Round& round, const StepMachine& machine, Cursor& cursor, uint64_t& bits,
                              uint32_t& state, uint32_t* token) {
  const uint32_t step = stepOnce(machine, bits, state, token);
  uint32_t position = advance(cursor, bits);
  if (HWY_UNLIKELY(step == 0)) {
    state = stepSlowly(round, cursor, state, token);
    position = cursor.position;
  }
  bits = markedBitsAt(round.window.bytes, position);
}

template <size_t... lane>
HWY_INLINE void runLanes(const Round& round, uint32_t* tokens, std::index_sequence<lane...> /*lanes*/) {
  const StepMachine& machine = round.machine;
  Cursor cursors[] = {round.cursors[lane]...};
  uint64_t bits[] = {markedBitsAt(round.window.bytes, cursors[lane].position)...};
  uint32_t states[] = {cursors[lane].state...};
  for (const uint32_t* end = tokens + kStepsPerRound; tokens != end; tokens += kStepsPerRead) {
    (stepOnce(machine, bits[lane], states[lane], tokens + lane * kLaneStride), ...);
    (stepOnce(machine, bits[lane], states[lane], tokens + lane * kLaneStride + 1), ...);
    (stepAndRefill(round, machine, cursors[lane], bits[lane], states[lane], tokens + lane * kLaneStride + 2), ...);
  }
  ((round.cursors[lane] = {cursors[lane].position, states[lane]}), ...);
}

void runRound(const StepMachine& machine, const ScanWindow& window, Cursor* cursors, TokenLane* lanes, size_t first) {
  runLanes({machine, window, cursors}, reinterpret_cast<uint32_t*>(lanes) + first, std::make_index_sequence<kLanes>());
}

constexpr hn::ScalableTag<uint32_t> d;
constexpr hn::RebindToSigned<decltype(d)> di;
constexpr size_t kWidth = hn::MaxLanes(d);
using Words = hn::Vec<decltype(d)>;

template <int shift, int width>
HWY_INLINE Words field(Words steps) {
  return hn::And(hn::ShiftRight<shift>(steps), hn::Set(d, (1U << width) - 1));
}
#define PIXMILL_FIELD(name, steps) field<step::name.shift, step::name.width>(steps)

/// The values in the high halves, above `indices`.
HWY_INLINE Words entriesOf(Words bits, Words start, Words size, Words indices) {
  // A sign bit above the value makes a negative one come out one too small.
  const Words aligned = hn::Shl(bits, start);
  const Words withSign = hn::Or(hn::ShiftRight<1>(aligned), hn::AndNot(aligned, hn::Set(d, 1U << 31)));
  const auto value = hn::Shr(hn::BitCast(di, withSign), hn::BitCast(di, hn::Sub(hn::Set(d, 31), size)));
  return hn::Or(hn::ShiftLeft<16>(hn::BitCast(d, hn::Sub(value, hn::BroadcastSignBit(value)))), indices);
}

/// For each lane, how many of the lower bits of `mask` are set.
HWY_INLINE Words countsBefore(uint64_t mask) {
  if constexpr (kWidth > 8) {
    const Words lower = hn::Sub(hn::Shl(hn::Set(d, 1), hn::Iota(d, 0)), hn::Set(d, 1));
    return hn::PopulationCount(hn::And(hn::Set(d, static_cast<uint32_t>(mask)), lower));
  } else {
    static constexpr auto kCounts = [] {
      std::array<std::array<uint8_t, 8>, 256> counts{};
      for (int bits = 0; bits < 256; bits++) {
        for (int lane = 1; lane < 8; lane++) counts[bits][lane] = counts[bits][lane - 1] + (bits >> (lane - 1) & 1);
      }
      return counts;
    }();
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, decltype(d)>(), kCounts[mask].data()));
  }
}

HWY_INLINE uint32_t* append(Words entries, hn::Mask<decltype(d)> keep, uint32_t* to) {
  hn::StoreU(hn::Compress(entries, keep), d, to);
  return to + hn::CountTrue(d, keep);
}

HWY_INLINE void scatter(const uint32_t* entries, const uint32_t* end, const BlockTargets& targets) {
  const uint16_t* places = targets.places;
  int16_t* coefficients = targets.coefficients;
  const auto store = [&](uint32_t entry) { coefficients[places[entry & 0xffff]] = static_cast<int16_t>(entry >> 16); };
  for (; end - entries >= 4; entries += 4) {
    store(entries[0]);
    store(entries[1]);
    store(entries[2]);
    store(entries[3]);
  }
  for (; entries != end; entries++) store(*entries);
}

/// Appends the values of the lanes in `used`.
HWY_INLINE uint32_t* appendValues(Words bits, Words steps, Words blocks, hn::Mask<decltype(d)> used, uint32_t* to) {
  const Words origin = hn::ShiftLeft<6>(blocks);
  const Words last = hn::Sub(field<step::kState.shift, 7>(steps), hn::Set(d, 1));
  const Words firstSize = PIXMILL_FIELD(kFirstSize, steps);
  const Words firstIndex = hn::Add(origin, hn::Sub(last, PIXMILL_FIELD(kGap, steps)));
  to = append(entriesOf(bits, PIXMILL_FIELD(kFirstStart, steps), firstSize, firstIndex),
              hn::MaskedNe(used, firstSize, hn::Zero(d)), to);
  const Words lastSize = PIXMILL_FIELD(kLastSize, steps);
  const Words lastIndex = hn::Add(origin, hn::Min(last, hn::Set(d, kBlockArea - 1)));
  return append(entriesOf(bits, hn::Sub(PIXMILL_FIELD(kLength, steps), lastSize), lastSize, lastIndex),
                hn::MaskedNe(used, lastSize, hn::Zero(d)), to);
}

size_t place(const TokenLane& lane, size_t first, size_t end, BlockTargets& targets) {
  constexpr size_t kTokensPerPass = 1024;
  std::array<uint32_t, 2 * kTokensPerPass + kWidth> entries;
  const Words endBlock = hn::Set(d, targets.endBlock);
  size_t block = targets.block;
  for (size_t usedCount = kWidth; usedCount == kWidth;) {
    uint32_t* to = entries.data();
    for (const size_t passEnd = first + kTokensPerPass; first != passEnd; first += kWidth) {
      const Words bits = hn::LoadU(d, lane.bits.data() + first);
      const Words steps = hn::LoadU(d, lane.steps.data() + first);
      const auto isComplete = hn::Ne(hn::And(steps, hn::Set(d, step::kState.with(state::kComplete))), hn::Zero(d));
      const uint64_t completions = hn::BitsFromMask(d, isComplete);
      const Words blocks = hn::Add(hn::Set(d, static_cast<uint32_t>(block)), countsBefore(completions));
      const auto stops =
          hn::Or(hn::Ge(steps, hn::Set(d, step::kState.with(state::kBoundary))), hn::Ge(blocks, endBlock));
      if (HWY_UNLIKELY(end - first < kWidth || !hn::AllFalse(d, stops))) {
        usedCount =
            hwy::Num0BitsBelowLS1Bit_Nonzero64(hn::BitsFromMask(d, stops) | 1U << std::min(end - first, kWidth));
        to = appendValues(bits, steps, blocks, hn::FirstN(d, usedCount), to);
        block += hwy::PopCount(completions & ((1U << usedCount) - 1));
        first += usedCount;
        break;
      }
      to = appendValues(bits, steps, blocks, hn::FirstN(d, kWidth), to);
      block += hwy::PopCount(completions);
    }
    scatter(entries.data(), to, targets);
  }
  targets.block = static_cast<int>(block);
  return first;
}

PIXMILL_SIMD_END(JpegTokenKernels, .runRound = runRound, .place = place)
