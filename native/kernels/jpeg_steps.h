#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "kernels/jpeg_block.h"

// A baseline scan is decoded by a state machine without branches. Each step looks up the next few bits, passes one or
// more symbols, and records a token: those bits and what the table said of them. Values are drawn from the tokens
// later.

namespace pixmill::jpeg {

constexpr int kLongestCode = 16;
constexpr int kMostBlocksPerMcu = 10;

/// A canonical Huffman code, for decoding.
struct HuffmanCode {
  struct Match {
    /// 0 when the bits are no code.
    int length = 0;
    int symbol = 0;
  };

  /// By length: 16 bits below this start with a code of that length or less.
  std::array<uint32_t, kLongestCode + 1> limits{};
  /// By length: added to a code, it gives the index of its symbol.
  std::array<int, kLongestCode + 1> offsets{};
  std::array<uint8_t, 256> symbols{};

  Match match(uint32_t sixteenBits, int shortest = 1) const {
    for (int length = shortest; length <= kLongestCode; length++) {
      if (sixteenBits >= limits[length]) continue;
      return {length, symbols[offsets[length] + static_cast<int>(sixteenBits >> (kLongestCode - length))]};
    }
    return {};
  }

  /// Fills a table that is indexed by the next few bits. Longer codes get the entry for no match.
  template <typename Entry, size_t size, typename EntryFor>
  void fill(std::span<Entry, size> table, const EntryFor& entryFor) const {
    constexpr int kBits = std::countr_zero(size);
    Match next{.length = 1};
    uint32_t index = 0;
    for (; index < limits[kBits] >> (kLongestCode - kBits); index += size >> next.length) {
      next = match(index << (kLongestCode - kBits), next.length);
      std::fill_n(&table[index], size >> next.length, entryFor(next));
    }
    std::ranges::fill(table.subspan(index), entryFor(Match{}));
  }
};

/// A state is the block's place in its MCU (high four bits), `kEnded`, and the count of coefficients passed.
namespace state {
constexpr int kSlotShift = 8;
constexpr uint32_t kEnded = 128;
/// Either of these bits means that the block is complete.
constexpr uint32_t kComplete = kEnded | kBlockArea;
/// A restart marker or the end of the data, between two MCUs. The token's bits are the marker's number.
constexpr uint32_t kBoundary = kMostBlocksPerMcu << kSlotShift;
/// Bits that no valid file has here.
constexpr uint32_t kFault = kBoundary + 1;
constexpr uint32_t kCount = kFault + 1;
}  // namespace state

/// The fields of a step. It yields up to two values: a last one, and a first one `gap` coefficients before it.
/// A value of size 0 is absent.
namespace step {
struct Field {
  int shift;
  int width;

  constexpr uint32_t most() const { return (1U << width) - 1; }
  constexpr uint32_t of(uint32_t step) const { return step >> shift & most(); }
  constexpr uint32_t with(uint32_t value) const { return value << shift; }
};

/// Bits passed. The last value ends here.
constexpr Field kLength{0, 6};
constexpr Field kLastSize{6, 4};
/// Bits before the first value.
constexpr Field kFirstStart{10, 4};
constexpr Field kFirstSize{14, 3};
constexpr Field kGap{17, 3};
/// In a table, what the step adds to the state; in a token, the sum.
constexpr Field kState{20, 12};

constexpr int kLookupBits = 11;
/// Three steps of this length fit in what one read of 64 bits guarantees.
constexpr int kLongest = 18;

/// The step over one symbol and its value; 0 for a size that 8-bit samples cannot give.
constexpr uint32_t over(HuffmanCode::Match code, bool isDc) {
  constexpr int kLargestSize = 11;
  const int size = isDc ? code.symbol : code.symbol & 15;
  if (code.length == 0 || size > kLargestSize) return 0;
  const bool ends = !isDc && size == 0 && code.symbol != kSixteenZeros;
  return kLength.with(code.length + size) | kLastSize.with(size) |
         kState.with(ends ? state::kEnded + 1 : (code.symbol >> 4) + 1);
}
}  // namespace step

/// 0 stands for a step that is too long for the table.
using StepTable = std::array<uint32_t, 1 << step::kLookupBits>;

/// Both arrays go by the state that a token holds. Entries that no token can hold are left unset.
struct StepMachine {
  std::array<const uint32_t*, state::kCount> tables;
  /// The same state, or the start of the next block if it completed one; in the place of `step::kState`.
  std::array<uint32_t, state::kCount> starts;
  std::array<HuffmanCode, kMostBlocksPerMcu> dcCodes;
  std::array<HuffmanCode, kMostBlocksPerMcu> acCodes;
};

/// Part of a scan without its stuffing. Each marker has become two bytes of ones, which no code matches.
struct ScanWindow {
  const uint8_t* bytes = nullptr;
  /// Offsets in bytes, ascending.
  std::span<const uint32_t> markers;
  /// How many markers of the scan came before these.
  uint32_t markersBefore = 0;
};

struct Cursor {
  /// In bits.
  uint32_t position = 0;
  uint32_t state = 0;
};

struct Token {
  uint32_t bits;
  uint32_t step;
};

/// The step that the tables give: one without length where they have none.
Token lookUp(const StepMachine& machine, const ScanWindow& window, Cursor cursor);
/// The step at any cursor, also where the tables have none.
Token stepAt(const StepMachine& machine, const ScanWindow& window, Cursor cursor);

inline Cursor after(Cursor cursor, uint32_t step) {
  return {cursor.position + step::kLength.of(step), step::kState.of(step)};
}

/// The eight bytes at `bytes`, first bit highest. Compilers turn this into one load.
inline uint64_t bitsAt(const uint8_t* bytes) {
  return uint64_t{bytes[0]} << 56 | uint64_t{bytes[1]} << 48 | uint64_t{bytes[2]} << 40 | uint64_t{bytes[3]} << 32 |
         uint64_t{bytes[4]} << 24 | uint64_t{bytes[5]} << 16 | uint64_t{bytes[6]} << 8 | uint64_t{bytes[7]};
}

}  // namespace pixmill::jpeg
