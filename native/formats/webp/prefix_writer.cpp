#include "formats/webp/prefix_writer.h"

#include <algorithm>
#include <vector>

#include "formats/png/deflate/huffman.h"

namespace pixmill::webp {
namespace {

constexpr int kLongestWord = 15;
constexpr std::array<uint8_t, 19> kLengthOrder{17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

PrefixCode codeFor(std::span<const uint32_t> counts, int longest) {
  PrefixCode code;
  png::chooseCodeLengths(counts, longest, code.lengths.data());
  uint32_t next = 0;
  for (int length = 1; length <= longest; length++, next *= 2) {
    for (size_t symbol = 0; symbol < counts.size(); symbol++) {
      if (code.lengths[symbol] != length) continue;
      for (int bit = 0; bit < length; bit++) code.words[symbol] |= (next >> bit & 1) << (length - 1 - bit);
      next++;
    }
  }
  return code;
}

struct LengthSymbol {
  int symbol;
  int extra;
  int extraBits;
};

/// 16 repeats the length before, and 17 and 18 stand for zeros.
std::vector<LengthSymbol> spelt(std::span<const uint8_t> lengths) {
  std::vector<LengthSymbol> symbols;
  for (int at = 0; at < std::ssize(lengths);) {
    const int length = lengths[at];
    int run = 1;
    while (at + run < std::ssize(lengths) && lengths[at + run] == length && run < (length == 0 ? 138 : 6)) run++;
    if (run < 3 || (length != 0 && (at == 0 || lengths[at - 1] != length))) run = 1;
    symbols.push_back(run == 1      ? LengthSymbol{length, 0, 0}
                      : length != 0 ? LengthSymbol{16, run - 3, 2}
                      : run < 11    ? LengthSymbol{17, run - 3, 3}
                                    : LengthSymbol{18, run - 11, 7});
    at += run;
  }
  return symbols;
}

}  // namespace

PrefixCode PrefixWriter::define(std::span<const uint32_t> counts) {
  if (std::ranges::all_of(counts, [](uint32_t count) { return count == 0; })) {
    bits(1, 4);  // a simple code of one symbol, 0
    return {};
  }
  const PrefixCode code = codeFor(counts, kLongestWord);
  const std::vector<LengthSymbol> symbols = spelt(std::span(code.lengths).first(counts.size()));
  std::array<uint32_t, kLengthOrder.size()> uses{};
  for (const LengthSymbol& each : symbols) uses[each.symbol]++;
  const PrefixCode lengthCode = codeFor(uses, 7);
  size_t stated = kLengthOrder.size();
  while (stated > 4 && lengthCode.lengths[kLengthOrder[stated - 1]] == 0) stated--;

  bits(0, 1);  // a normal code
  bits(stated - 4, 4);
  for (size_t i = 0; i < stated; i++) bits(lengthCode.lengths[kLengthOrder[i]], 3);
  bits(0, 1);  // every symbol's length follows
  for (const LengthSymbol& each : symbols) {
    symbol(lengthCode, each.symbol);
    bits(each.extra, each.extraBits);
  }
  return code;
}

void PrefixWriter::flush(int count) {
  bytes_.resize(bytes_.size() + count);
  for (uint8_t& byte : bytes_.span().last(count)) {
    byte = static_cast<uint8_t>(pending_);
    pending_ >>= 8;
  }
  pendingBits_ -= 8 * count;
}

Buffer PrefixWriter::finish() {
  flush((pendingBits_ + 7) / 8);
  return std::move(bytes_);
}

}  // namespace pixmill::webp
