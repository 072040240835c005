#include "formats/png/deflate/huffman.h"

#include <algorithm>
#include <array>

#include "formats/png/deflate/alphabet.h"

namespace pixmill::png {
namespace {

constexpr int kSymbolBits = 9;

using LeavesByDepth = std::array<uint32_t, 16>;

/// `leaves` are counts above symbols, in rising order. Those deeper than `longest` are counted there.
LeavesByDepth huffmanDepths(std::span<const uint64_t> leaves, int longest) {
  // Joined nodes appear in rising order too, so the lightest node is at the front of one of two queues.
  const size_t count = leaves.size();
  std::array<uint64_t, 2 * kMostSymbols> weights{};
  std::array<uint16_t, 2 * kMostSymbols> parents{};
  for (size_t i = 0; i < count; i++) weights[i] = leaves[i] >> kSymbolBits;
  const size_t root = 2 * count - 2;
  for (size_t node = count, leaf = 0, joined = count; node <= root; node++) {
    for (int side = 0; side < 2; side++) {
      const bool takesLeaf = leaf < count && (joined == node || weights[leaf] <= weights[joined]);
      const size_t child = takesLeaf ? leaf++ : joined++;
      weights[node] += weights[child];
      parents[child] = static_cast<uint16_t>(node);
    }
  }
  std::array<uint8_t, 2 * kMostSymbols> depths{};
  LeavesByDepth byDepth{};
  for (size_t node = root; node-- > 0;) {
    depths[node] = static_cast<uint8_t>(std::min(depths[parents[node]] + 1, longest));
    if (node < count) byDepth[depths[node]]++;
  }
  return byDepth;
}

/// Each turn moves the deepest leaf that can go lower down beside one from the bottom, which frees one longest code.
void fitDepths(LeavesByDepth& byDepth, int longest) {
  uint32_t used = 0;
  for (int depth = 1; depth <= longest; depth++) used += byDepth[depth] << (longest - depth);
  for (; used > 1U << longest; used--) {
    int depth = longest - 1;
    while (byDepth[depth] == 0) depth--;
    byDepth[depth]--;
    byDepth[depth + 1] += 2;
    byDepth[longest]--;
  }
}

}  // namespace

void chooseCodeLengths(std::span<const uint32_t> counts, int longest, uint8_t* lengths) {
  std::array<uint64_t, kMostSymbols> leaves{};
  size_t count = 0;
  for (size_t symbol = 0; symbol < counts.size(); symbol++) {
    leaves[count] = uint64_t{counts[symbol]} << kSymbolBits | symbol;
    count += counts[symbol] > 0 ? 1 : 0;
  }
  for (size_t symbol = 0; count < 2; symbol++) {
    if (counts[symbol] == 0) leaves[count++] = symbol;
  }
  std::sort(leaves.data(), leaves.data() + count);
  LeavesByDepth byDepth = huffmanDepths({leaves.data(), count}, longest);
  fitDepths(byDepth, longest);

  std::fill_n(lengths, counts.size(), 0);
  const uint64_t* leaf = leaves.data();
  for (int depth = longest; depth > 0; depth--) {
    for (uint32_t i = 0; i < byDepth[depth]; i++) lengths[*leaf++ % (1 << kSymbolBits)] = static_cast<uint8_t>(depth);
  }
}

}  // namespace pixmill::png
