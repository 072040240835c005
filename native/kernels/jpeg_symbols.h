#pragma once

#include <cstddef>

#include "kernels/jpeg_block.h"
#include "kernels/simd.h"

namespace pixmill {
namespace jpeg {

// A symbol has the number of its Huffman table in its high byte: the sum of these.
constexpr int kAcSymbols = 0x100;
constexpr int kChromaSymbols = 0x200;
constexpr int kSymbolCount = 0x400;

/// A block to code: its index, times two, plus one if it takes the chroma tables.
using BlockRef = uint32_t;

/// How a symbol is written: its code with room for the value below it, above five bits that give the length of both.
constexpr int kCodeWordShift = 5;

/// Bits that do not fill a byte yet, the last one lowest.
struct PendingBits {
  uint64_t bits = 0;
  uint32_t count = 0;
};

}  // namespace jpeg

struct JpegSymbolKernels {
  /// Lists the symbols of some blocks and the bits of their values, and returns how many there are. A block is in the
  /// order of a file, aligned to 64 bytes, with a DC difference and no value over 11 bits.
  /// Both lists need room for 64 entries per block and 32 more.
  size_t (*list)(const int16_t* blocks, const jpeg::BlockRef* order, size_t count, uint16_t* symbols, uint16_t* values);
  /// Writes whole bytes, not stuffed yet, and returns their end. It needs room for 4 per symbol and 8 more.
  uint8_t* (*write)(const uint16_t* symbols, const uint16_t* values, size_t count, const uint32_t* codeWords,
                    jpeg::PendingBits& pending, uint8_t* bytes);
};
PIXMILL_DECLARE_KERNELS(JpegSymbolKernels);

}  // namespace pixmill
