#include "formats/jpeg/optimal_code.h"

#include <algorithm>

#include "kernels/jpeg_steps.h"

namespace pixmill::jpeg {
namespace {

struct Item {
  uint64_t weight;
  bool isLeaf;
};

/// Package-merge. `leaves` are sorted, lightest first.
std::vector<int> limitedLengths(const std::vector<Item>& leaves) {
  // No level has as many packages as there are leaves.
  std::vector<Item> room(leaves.size() * 2 * kLongestCode);
  std::array<std::span<Item>, kLongestCode> levels;
  std::vector<Item> packages;
  packages.reserve(leaves.size());
  std::span<Item> unused = room;
  for (std::span<Item>& level : levels) {
    level = unused.first(leaves.size() + packages.size());
    unused = unused.subspan(level.size());
    std::ranges::merge(leaves, packages, level.begin(), {}, &Item::weight, &Item::weight);
    packages.clear();
    for (size_t i = 1; i < level.size(); i += 2) packages.push_back({level[i - 1].weight + level[i].weight, false});
  }
  std::vector<int> lengths(leaves.size());
  size_t taken = 2 * leaves.size() - 2;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    const size_t leafCount = std::ranges::count(level->first(taken), true, &Item::isLeaf);
    for (size_t leaf = 0; leaf < leafCount; leaf++) lengths[leaf]++;
    taken = 2 * (taken - leafCount);
  }
  return lengths;
}

}  // namespace

CodeSpecification optimalCode(std::span<const uint32_t> occurrences) {
  CodeSpecification code;
  code.symbols.reserve(occurrences.size());
  for (size_t symbol = 0; symbol < occurrences.size(); symbol++) {
    if (occurrences[symbol] > 0) code.symbols.push_back(static_cast<uint8_t>(symbol));
  }
  std::ranges::stable_sort(code.symbols, std::greater(), [&](uint8_t symbol) { return occurrences[symbol]; });
  // A leaf without weight takes the code of only ones, which is forbidden.
  std::vector<Item> leaves{{0, true}};
  leaves.reserve(code.symbols.size() + 1);
  for (auto symbol = code.symbols.rbegin(); symbol != code.symbols.rend(); ++symbol) {
    leaves.push_back({occurrences[*symbol], true});
  }
  const std::vector<int> lengths = limitedLengths(leaves);
  for (size_t leaf = 1; leaf < lengths.size(); leaf++) code.counts[lengths[leaf] - 1]++;
  return code;
}

}  // namespace pixmill::jpeg
