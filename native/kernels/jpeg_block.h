#pragma once

#include <array>
#include <cstdint>

namespace pixmill::jpeg {

constexpr int kBlockSide = 8;
constexpr int kBlockArea = 64;

/// For each coefficient in the order of a file, its index in the block row by row.
inline constexpr std::array<uint8_t, kBlockArea> kZigzag = [] {
  std::array<uint8_t, kBlockArea> order{};
  int next = 0;
  for (int diagonal = 0; diagonal < 2 * kBlockSide - 1; diagonal++) {
    for (int along = 0; along <= diagonal; along++) {
      const int row = diagonal % 2 == 0 ? diagonal - along : along;
      const int column = diagonal - row;
      if (row < kBlockSide && column < kBlockSide) order[next++] = static_cast<uint8_t>(row * kBlockSide + column);
    }
  }
  return order;
}();

/// An AC symbol is a run of zeros (high four bits) and the size in bits of the value after it. These have no value.
constexpr int kEndOfBlock = 0x00;
constexpr int kSixteenZeros = 0xf0;

/// The coefficient that `size` bits of a file stand for.
constexpr int valueOfBits(uint32_t bits, int size) {
  const int negative = static_cast<int>(bits << 1 >> size) - 1;
  return static_cast<int>(bits) - (negative & ((1 << size) - 1));
}

}  // namespace pixmill::jpeg
