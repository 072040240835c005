#include "formats/png/strategy.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "formats/png/deflate/blocks.h"

// No one way suits every picture. Photos are smallest, and ten times as fast, when they are filtered and not searched
// for repeats at all; text and drawings want no filter and a real search; gradients want both. The plain search is
// what most programs write, so it is the yardstick: up to the default level, the fastest way that matches it wins.

namespace pixmill::png {
namespace {

constexpr int kDefaultCompression = 6;
/// A band below this size is its own sample.
constexpr size_t kSmallBand = size_t{96} << 10;
constexpr size_t kStripBytes = 6000;
constexpr Search kRunsOnly{};

/// How many words of a row differ both from the pixel before and from the row above, judged by one in four.
size_t detailIn(const Band& band, int y) {
  const uint8_t* const row = band.row(y);
  const uint8_t* const above = band.row(y - 1);
  size_t count = 0;
  for (size_t at = band.step + y % 4 * 8; at + 8 <= band.length; at += 32) {
    const auto word = load<uint64_t>(row + at);
    count += static_cast<size_t>(word != load<uint64_t>(above + at)) & (word != load<uint64_t>(row + at - band.step));
  }
  return count;
}

/// Rows that stand for a band: strips spread evenly over its detail, which is where its bytes go.
class Sample {
 public:
  Sample(const Band& band, size_t stripCount) {
    if (band.filteredBytes() <= kSmallBand) {
      strips_.push_back({band, 0});
      return;
    }
    std::vector<size_t> detailUpTo(band.count);
    size_t total = 0;
    for (int y = 0; y < band.count; y++) detailUpTo[y] = total += detailIn(band, y);
    isNearlyBlank_ = total * 32 < band.filteredBytes() / 50;
    const int rows = static_cast<int>(kStripBytes / band.length) + 1;
    for (size_t strip = 0; strip < stripCount; strip++) {
      const size_t share = (total * (2 * strip + 1) + 2 * stripCount - 1) / (2 * stripCount);
      const int y = static_cast<int>(std::ranges::lower_bound(detailUpTo, share) - detailUpTo.begin());
      const int history = std::min(y, static_cast<int>(kHistoryBytes / band.length));
      strips_.push_back({band.part(y - history, history + std::min(rows, band.count - y)), history});
    }
  }

  bool isNearlyBlank() const { return isNearlyBlank_; }

  size_t bytes() const {
    size_t count = 0;
    for (const auto& [rows, history] : strips_) count += rows.length * (rows.count - history);
    return count;
  }

  size_t bitsWith(const Strategy& strategy) const {
    size_t bits = 0;
    for (auto [rows, history] : strips_) {
      if (strategy.search.depth == 0) {
        rows = rows.part(history, rows.count - history);
        history = 0;
      }
      const Buffer filtered = rows.filtered(strategy.filter);
      const uint8_t* const start = filtered.data() + (rows.length + 1) * history;
      bits += estimatedBits(start, rows.phrasesIn(filtered, strategy.search, history).all());
    }
    return bits;
  }

 private:
  struct Strip {
    Band rows;
    int history;
  };
  std::vector<Strip> strips_;
  bool isNearlyBlank_ = false;
};

struct Trial {
  Strategy strategy;
  size_t bits = SIZE_MAX;

  void consider(const Sample& sample, const Strategy& candidate) {
    const size_t candidateBits = sample.bitsWith(candidate);
    if (candidateBits < bits) *this = {candidate, candidateBits};
  }
};

/// True when most pixels that differ from the one before have not been seen in the last few rows, as in a photo.
bool hasFewRepeats(const Band& band) {
  if (band.step < 3) return false;
  const uint32_t mask = band.step == 3 ? 0xffffff : 0xffffffff;
  std::array<uint32_t, 1024> seen{};
  size_t changes = 0;
  size_t repeats = 0;
  for (int y = band.count * 3 / 8; y < band.count * 5 / 8; y++) {
    uint32_t before = 0;
    for (size_t at = 0; at < band.length; at += band.step) {
      const uint32_t pixel = load<uint32_t>(band.row(y) + at) & mask;
      const size_t changed = std::exchange(before, pixel) != pixel ? 1 : 0;
      changes += changed;
      repeats += std::exchange(seen[pixel * 0x9e3779b1U >> 22], pixel) == pixel ? changed : 0;
    }
  }
  return repeats * 3 < changes && changes * 8 > band.filteredBytes() / band.step;
}

Strategy plainSearch(int depth, size_t shortest = 4) {
  const size_t lazyBelow = depth < 3 ? 0 : 2 * static_cast<size_t>(depth);
  return {PngFilter::None, {depth, shortest, std::min(lazyBelow, kLongestMatch), true}};
}

Trial bestWithoutSearch(const Sample& sample) {
  Trial best{};
  for (const PngFilter filter : {PngFilter::Paeth, PngFilter::Sub, PngFilter::Up}) {
    best.consider(sample, {filter, kRunsOnly});
  }
  return best;
}

Strategy fastestGoodEnough(const Sample& sample, int depth) {
  // Where repeats are long there are few places to search from, so a deep search costs little, and it gains much.
  const int deep = depth * 4;
  if (sample.isNearlyBlank()) return plainSearch(deep);
  Trial plain{};
  plain.consider(sample, plainSearch(depth));
  const bool isSparse = plain.bits < sample.bytes();
  if (isSparse) plain = {plainSearch(deep), sample.bitsWith(plainSearch(deep))};
  // A sample of few bits is less to be trusted.
  const size_t goal = plain.bits * (isSparse ? 85 : 97) / 100;

  Trial faster = bestWithoutSearch(sample);
  if (faster.bits <= goal) return faster.strategy;
  for (const PngFilter filter : {PngFilter::Sub, PngFilter::Up})
    faster.consider(sample, {filter, {(depth + 1) / 2, 8}});
  if (faster.bits <= goal) return faster.strategy;
  plain.consider(sample, plainSearch(plain.strategy.search.depth, 6));
  return !isSparse && faster.bits < plain.bits ? faster.strategy : plain.strategy;
}

Strategy smallest(const Sample& sample, int depth) {
  Trial best = bestWithoutSearch(sample);
  best.consider(sample, plainSearch(depth));
  best.consider(sample, plainSearch(depth, 6));
  for (const PngFilter filter : {PngFilter::Sub, PngFilter::Up, PngFilter::Paeth}) {
    best.consider(sample, {filter, {depth / 2, 8, kLongestMatch, true}});
  }
  return best.strategy;
}

}  // namespace

Strategy strategyFor(const Band& band, int compression) {
  constexpr std::array<int, 10> kDepths{0, 0, 1, 2, 3, 4, 8, 48, 128, 384};
  const int depth = kDepths.at(compression);
  if (compression > kDefaultCompression) return smallest(Sample(band, 8), depth);
  if (depth == 0 || (band.filteredBytes() <= kSmallBand && hasFewRepeats(band))) return {PngFilter::Paeth, kRunsOnly};
  return fastestGoodEnough(Sample(band, 3), depth);
}

}  // namespace pixmill::png
