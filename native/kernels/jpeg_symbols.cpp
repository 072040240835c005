#include "kernels/jpeg_symbols.h"

#include <bit>
#include <cstdlib>

namespace pixmill {
namespace {

using namespace jpeg;

size_t list(const int16_t* blocks, const BlockRef* order, size_t count, uint16_t* symbols, uint16_t* values) {
  size_t listed = 0;
  const auto add = [&](int symbol, int value) {
    const auto size = static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(value))));
    symbols[listed] = static_cast<uint16_t>(symbol + size);
    values[listed++] = static_cast<uint16_t>(value < 0 ? value + (1 << size) - 1 : value);
  };
  for (size_t i = 0; i < count; i++) {
    const int16_t* block = blocks + size_t{order[i] / 2} * kBlockArea;
    const int dcTable = order[i] % 2 == 0 ? 0 : kChromaSymbols;
    const int acTable = dcTable + kAcSymbols;
    add(dcTable, block[0]);
    int run = 0;
    for (int position = 1; position < kBlockArea; position++, run++) {
      if (block[position] == 0) continue;
      for (; run >= 16; run -= 16) add(acTable + kSixteenZeros, 0);
      add(acTable + run * 16, block[position]);
      run = -1;
    }
    if (run > 0) add(acTable + kEndOfBlock, 0);
  }
  return listed;
}

uint8_t* write(const uint16_t* symbols, const uint16_t* values, size_t count, const uint32_t* codeWords,
               PendingBits& pending, uint8_t* bytes) {
  for (size_t i = 0; i < count; i++) {
    const uint32_t word = codeWords[symbols[i]];
    const uint32_t length = word % (1 << kCodeWordShift);
    pending.bits = pending.bits << length | word >> kCodeWordShift | values[i];
    for (pending.count += length; pending.count >= 8; pending.count -= 8) {
      *bytes++ = static_cast<uint8_t>(pending.bits >> (pending.count - 8));
    }
  }
  return bytes;
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(JpegSymbolKernels, .list = list, .write = write)

}  // namespace pixmill
