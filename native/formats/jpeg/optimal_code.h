#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace pixmill::jpeg {

/// A Huffman table as a file states it.
struct CodeSpecification {
  /// How many codes have 1 to 16 bits.
  std::array<uint8_t, 16> counts{};
  /// Shortest code first.
  std::vector<uint8_t> symbols;
};

/// The shortest coding that JPEG allows of symbols that occur this often. Those that never occur get no code.
CodeSpecification optimalCode(std::span<const uint32_t> occurrences);

}  // namespace pixmill::jpeg
