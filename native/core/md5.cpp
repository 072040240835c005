#include "core/md5.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/byte_reader.h"
#include "core/byte_writer.h"

namespace pixmill {
namespace {

constexpr size_t kBlockSize = 64;
using State = std::array<uint32_t, 4>;

void absorb(ByteSpan block, State& state) {
  constexpr std::array kShifts{7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21};
  static const auto sines = [] {
    std::array<uint32_t, 64> table{};
    for (int i = 0; i < 64; i++) table[i] = static_cast<uint32_t>(std::abs(std::sin(i + 1)) * 4294967296.0);
    return table;
  }();
  std::array<uint32_t, 16> words{};
  ByteReader reader(block, std::endian::little);
  for (uint32_t& word : words) word = reader.u32();
  auto [a, b, c, d] = state;
  for (int step = 0; step < 64; step++) {
    const int round = step / 16;
    const std::array mixes{(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
    const std::array picks{step, 5 * step + 1, 3 * step + 5, 7 * step};
    const uint32_t sum = a + mixes[round] + sines[step] + words[picks[round] % 16];
    a = d;
    d = c;
    c = b;
    b += std::rotl(sum, kShifts[round * 4 + step % 4]);
  }
  state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
}

}  // namespace

std::array<uint8_t, 16> md5Of(ByteSpan bytes) {
  const size_t whole = bytes.size() - bytes.size() % kBlockSize;
  ByteWriter tail(std::endian::little);
  tail.bytes(bytes.subspan(whole));
  tail.u8(0x80);
  tail.zeros((2 * kBlockSize - 8 - tail.size()) % kBlockSize);
  tail.u64(uint64_t{bytes.size()} * 8);
  State state{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
  for (const ByteSpan part : {bytes.first(whole), tail.span()}) {
    for (size_t at = 0; at < part.size(); at += kBlockSize) absorb(part.subspan(at, kBlockSize), state);
  }
  std::array<uint8_t, 16> digest{};
  for (size_t i = 0; i < digest.size(); i++) digest[i] = static_cast<uint8_t>(state[i / 4] >> i % 4 * 8);
  return digest;
}

}  // namespace pixmill
