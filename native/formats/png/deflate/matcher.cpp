#include "formats/png/deflate/matcher.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace pixmill::png {
namespace {

/// Spells bytes from left to right.
class Speller {
 public:
  explicit Speller(const FilteredRows& rows)
      : bytes_(rows.bytes.data()), size_(rows.bytes.size()), spelt_(rows.history), phrases_(size_) {}

  /// Widens a match backwards over the literals before it, and returns where it ends.
  size_t add(size_t at, size_t length, size_t distance) {
    const size_t end = at + length;
    const size_t earliest = std::max(spelt_, distance);
    while (at > earliest && bytes_[at - 1] == bytes_[at - 1 - distance]) at--;
    phrases_.add(at - spelt_, end - at, distance);
    return spelt_ = end;
  }

  Phrases finish() {
    phrases_.add(size_ - spelt_, 0, 1);
    return std::move(phrases_);
  }

 private:
  const uint8_t* bytes_;
  size_t size_;
  size_t spelt_;
  Phrases phrases_;
};

Phrases findRuns(const FilteredRows& rows) {
  const uint8_t* const bytes = rows.bytes.data();
  const size_t size = rows.bytes.size();
  const size_t step = rows.step;
  Speller speller(rows);
  for (size_t at = std::max(rows.history, step); at + 16 <= size;) {
    const uint8_t* here = bytes + at;
    if (((load<uint64_t>(here) ^ load<uint64_t>(here - step)) |
         (load<uint64_t>(here + 8) ^ load<uint64_t>(here + 8 - step))) != 0) {
      at += 8;
    } else {
      at = speller.add(at, commonLength(here, here - step, size - at), step);
    }
  }
  return speller.finish();
}

/// Chains of the places where the same few bytes stood. Only places where a pixel begins are tried, which is
/// where nearly all repeats in a picture begin, and a match is then widened backwards.
class ChainMatcher {
 public:
  ChainMatcher(const FilteredRows& rows, const Search& search)
      : rows_(rows),
        search_(search),
        bytes_(rows.bytes.data()),
        size_(rows.bytes.size()),
        step_(search.everyByte ? 1 : rows.step),
        hashBits_(std::clamp(static_cast<int>(std::bit_width(size_ / step_)), 8, 15)),
        tables_((sizeof(uint16_t) << hashBits_) + sizeof(uint16_t) * kHistoryBytes),
        heads_(reinterpret_cast<uint16_t*>(tables_.data())),
        earlier_(heads_ + (size_t{1} << hashBits_)),
        rowEnd_(rows.rowBytes) {
    std::fill(heads_, earlier_, 0);
  }

  Phrases run() {
    Speller speller(rows_);
    size_t at = 1;
    while (at < rows_.history) {
      const size_t run = commonLength(bytes_ + at, bytes_ + at + rows_.step, rows_.history - at);
      at = passOver(at, std::min(at + run + 16, rows_.history), 1);
    }
    while (at + 8 <= size_) {
      Match match = bestAt(at);
      size_t next = nextPixel(at);
      if (match.length == 0) {
        at = next;
        continue;
      }
      while (match.length < search_.lazyBelow && next + 8 <= size_ && next < at + match.length) {
        const Match later = bestAt(next);
        const size_t tried = std::exchange(next, nextPixel(next));
        if (later.worth <= match.worth + 4) break;
        match = later;
        at = tried;
      }
      if (match.length == kLongestMatch && match.distance <= 8) {
        match.length = commonLength(bytes_ + at, bytes_ + at - match.distance, size_ - at);
      }
      if (match.distance > 8) lastFarDistance_ = match.distance;
      at = passOver(next, speller.add(at, match.length, match.distance), match.distance);
    }
    return speller.finish();
  }

 private:
  struct Match {
    size_t length = 0;
    size_t distance = 0;
    /// Roughly the bits that it saves.
    int worth = 0;
  };

  size_t nextPixel(size_t at) {
    at += step_;
    if (at < rowEnd_) return at;
    at = rowEnd_ + 1;
    rowEnd_ += rows_.rowBytes;
    return at;
  }

  /// Places are kept modulo 65536: one that is stale is only a poor guess, as every match is verified.
  uint16_t remember(size_t at) {
    const uint64_t key = load<uint64_t>(bytes_ + at) << (64 - 8 * search_.shortest);
    uint16_t& head = heads_[key * 0x9e3779b97f4a7c15 >> (64 - hashBits_)];
    return earlier_[at % kHistoryBytes] = std::exchange(head, static_cast<uint16_t>(at));
  }

  /// Remembers the pixels of a match, and returns the first after it.
  size_t passOver(size_t at, size_t end, size_t distance) {
    constexpr size_t kTail = 32;
    if (distance <= 8 && at + 2 * kTail < end) {
      // The middle of a run would only clog its chain.
      const size_t rowStart = (end - kTail) / rows_.rowBytes * rows_.rowBytes;
      rowEnd_ = rowStart + rows_.rowBytes;
      at = rowStart + 1 + (std::max(end - kTail, rowStart + 1) - rowStart - 1) / step_ * step_;
    }
    if (step_ == 1 && at + 2 * kTail < end) at = rememberEdges(at, end - kTail);
    for (; at < end; at = nextPixel(at)) remember(at);
    return at;
  }

  /// Inside a long match, remembers only the places where a pixel changes, which keeps the chains short.
  size_t rememberEdges(size_t at, size_t end) {
    for (; at < end; at += rows_.step) {
      if (load<uint32_t>(bytes_ + at) != load<uint32_t>(bytes_ + at + rows_.step)) remember(at);
    }
    rowEnd_ = (at / rows_.rowBytes + 1) * rows_.rowBytes;
    return at % rows_.rowBytes == 0 ? at + 1 : at;
  }

  Match bestAt(size_t at) {
    const uint8_t* const here = bytes_ + at;
    const size_t limit = std::min(kLongestMatch, size_ - at);
    const size_t reach = std::min(at, kHistoryBytes - 1);
    Match best{.length = search_.shortest - 1};
    const auto consider = [&](size_t distance) {
      const uint8_t* const there = here - distance;
      if (load<uint32_t>(there + best.length - 3) != load<uint32_t>(here + best.length - 3)) return;
      const size_t length = commonLength(here, there, limit);
      const int worth = static_cast<int>(length * 4 - std::bit_width(distance)) + 16;
      if (length >= std::max(best.length, search_.shortest) && worth > best.worth) best = {length, distance, worth};
    };
    size_t distance = static_cast<uint16_t>(at - remember(at));
    // A slanted gradient or edge repeats at one distance, row after row.
    if (lastFarDistance_ <= reach) consider(lastFarDistance_);
    for (int tries = search_.depth; distance - 1 < reach;) {
      consider(distance);
      if (--tries == 0 || best.length == limit) break;
      const size_t further = static_cast<uint16_t>(at - earlier_[(at - distance) % kHistoryBytes]);
      if (further <= distance) break;
      distance = further;
    }
    if (rows_.rowBytes <= reach && best.length < limit) consider(rows_.rowBytes);
    return best.distance == 0 ? Match{} : best;
  }

  const FilteredRows rows_;
  const Search search_;
  const uint8_t* const bytes_;
  const size_t size_;
  const size_t step_;
  const int hashBits_;
  Buffer tables_;
  uint16_t* const heads_;
  uint16_t* const earlier_;
  size_t rowEnd_;
  size_t lastFarDistance_ = SIZE_MAX;
};

}  // namespace

Phrases findPhrases(const FilteredRows& rows, const Search& search) {
  return search.depth == 0 ? findRuns(rows) : ChainMatcher(rows, search).run();
}

}  // namespace pixmill::png
