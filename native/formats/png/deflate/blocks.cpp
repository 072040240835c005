#include "formats/png/deflate/blocks.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "formats/png/deflate/huffman.h"

namespace pixmill::png {
namespace {

/// A block ends once it has about this many symbols, so that its codes follow the picture.
constexpr size_t kBlockSymbols = 32768;
/// One less than deflate allows, so that four literals fit in one write.
constexpr int kLongestWrittenCode = 14;
constexpr size_t kLongestStoredBlock = 65535;

constexpr std::array<uint8_t, kLongestMatch + 1> kLengthIndices = [] {
  std::array<uint8_t, kLongestMatch + 1> indices{};
  for (uint8_t index = 0; index < kMainSymbols - kFirstLengthSymbol; index++) {
    for (size_t length = lengthRange(index).base; length <= kLongestMatch; length++) indices[length] = index;
  }
  return indices;
}();

template <uint32_t kSize>
constexpr std::array<SymbolRange, kSize> tableOf(SymbolRange (*rangeOf)(uint32_t)) {
  std::array<SymbolRange, kSize> ranges{};
  for (uint32_t i = 0; i < kSize; i++) ranges[i] = rangeOf(i);
  return ranges;
}

constexpr auto kLengthRanges = tableOf<kMainSymbols - kFirstLengthSymbol>(lengthRange);
constexpr auto kDistanceRanges = tableOf<kDistanceSymbols>(distanceRange);

class BitWriter {
 public:
  explicit BitWriter(uint8_t* out) : out_(out) {}

  /// At most 56 bits between two flushes.
  void add(uint64_t bits, uint32_t count) {
    pending_ |= bits << count_;
    count_ += count;
  }
  void flush() {
    store(out_, pending_);
    out_ += count_ / 8;
    pending_ >>= count_ & 56;
    count_ %= 8;
  }
  void put(uint64_t bits, uint32_t count) {
    add(bits, count);
    flush();
  }
  void align() { put(0, (8 - count_) % 8); }
  void putAligned(ByteSpan bytes) { out_ = std::ranges::copy(bytes, out_).out; }
  const uint8_t* end() const { return out_; }

 private:
  uint8_t* out_;
  uint64_t pending_ = 0;
  uint32_t count_ = 0;
};

/// How often each symbol occurs in some phrases.
struct Census {
  std::array<uint32_t, kMainSymbols> main{};
  std::array<uint32_t, kDistanceSymbols> distances{};
  size_t bytes = 0;
  size_t extraBits = 0;

  Census(const uint8_t* start, std::span<const Phrase> phrases) {
    // Neighbours are often equal, and would wait for each other on one counter.
    std::array<std::array<uint32_t, 256>, 4> literals{};
    const uint8_t* next = start;
    for (const Phrase& phrase : phrases) {
      const uint8_t* const end = next + phrase.literals;
      for (; next + 4 <= end; next += 4) {
        literals[0][next[0]]++;
        literals[1][next[1]]++;
        literals[2][next[2]]++;
        literals[3][next[3]]++;
      }
      for (size_t i = 0; i < 3; i++) literals[i][next[i]] += next + i < end ? 1 : 0;
      next = end + phrase.length;
      if (phrase.length == 0) continue;
      main[kFirstLengthSymbol + kLengthIndices[phrase.length]]++;
      distances[phrase.distanceSymbol]++;
    }
    for (size_t i = 0; i < 256; i++) main[i] = literals[0][i] + literals[1][i] + literals[2][i] + literals[3][i];
    main[kEndOfBlock] = 1;
    bytes = next - start;
    for (uint32_t i = kFirstLengthSymbol; i < kMainSymbols; i++) {
      extraBits += size_t{main[i]} * lengthRange(i - kFirstLengthSymbol).extraBits;
    }
    for (uint32_t i = 0; i < kDistanceSymbols; i++) extraBits += size_t{distances[i]} * distanceRange(i).extraBits;
  }
};

template <size_t kSize>
struct Code {
  std::array<uint8_t, kSize> lengths{};
  std::array<uint16_t, kSize> words{};

  explicit Code(std::span<const uint8_t> given) {
    std::ranges::copy(given, lengths.begin());
    assignCodes(lengths, words.data());
  }
  Code(std::span<const uint32_t> counts, int longest) {
    chooseCodeLengths(counts, longest, lengths.data());
    assignCodes(lengths, words.data());
  }

  size_t bitsFor(std::span<const uint32_t> counts) const {
    return std::inner_product(counts.begin(), counts.end(), lengths.begin(), size_t{0});
  }
  size_t usedSymbols(size_t least) const {
    size_t count = kSize;
    while (count > least && lengths[count - 1] == 0) count--;
    return count;
  }
  void add(BitWriter& bits, size_t symbol) const { bits.add(words[symbol], lengths[symbol]); }
};

struct BlockCodes {
  Code<288> main;
  Code<32> distances;

  static BlockCodes bestFor(const Census& census) {
    return {{census.main, kLongestWrittenCode}, {census.distances, kLongestWrittenCode}};
  }
  static const BlockCodes& fixed() {
    static const BlockCodes codes{Code<288>(std::span(kFixedLengths).first(288)),
                                  Code<32>(std::span(kFixedLengths).subspan(288))};
    return codes;
  }
  size_t bitsFor(const Census& census) const {
    return main.bitsFor(census.main) + distances.bitsFor(census.distances) + census.extraBits;
  }
};

/// The lengths of a block's codes, as its header spells them.
class CodeDescription {
 public:
  explicit CodeDescription(const BlockCodes& codes)
      : mainCount_(codes.main.usedSymbols(kFirstLengthSymbol)),
        distanceCount_(codes.distances.usedSymbols(1)),
        code_(spell(codes), 7) {
    while (headerCount_ > 4 && code_.lengths[kHeaderSymbolOrder[headerCount_ - 1]] == 0) headerCount_--;
  }

  size_t bits() const { return 14 + 3 * headerCount_ + code_.bitsFor(counts_) + extraBits_; }

  void write(BitWriter& bits) const {
    bits.put((mainCount_ - kFirstLengthSymbol) | (distanceCount_ - 1) << 5 | (headerCount_ - 4) << 10, 14);
    for (size_t i = 0; i < headerCount_; i++) bits.put(code_.lengths[kHeaderSymbolOrder[i]], 3);
    for (const auto [symbol, extra] : std::span(items_).first(itemCount_)) {
      code_.add(bits, symbol);
      bits.put(extra, symbol < 16 ? 0 : kRepeatRanges[symbol - 16].extraBits);
    }
  }

 private:
  struct Item {
    uint8_t symbol;
    uint8_t extra;
  };

  std::span<const uint32_t> spell(const BlockCodes& codes) {
    std::array<uint8_t, kFixedLengths.size()> all{};
    std::copy_n(codes.main.lengths.begin(), mainCount_, all.begin());
    std::copy_n(codes.distances.lengths.begin(), distanceCount_, all.data() + mainCount_);
    const size_t total = mainCount_ + distanceCount_;
    for (size_t i = 0, run = 0; i < total; i += run) {
      const size_t longest = all[i] == 0 ? 138 : i > 0 && all[i - 1] == all[i] ? 6 : 1;
      for (run = 1; run < longest && i + run < total && all[i + run] == all[i];) run++;
      Item item{all[i], 0};
      if (run < 3) {
        run = 1;
      } else {
        item.symbol = all[i] != 0 ? 16 : run < 11 ? 17 : 18;
        item.extra = static_cast<uint8_t>(run - kRepeatRanges[item.symbol - 16].base);
        extraBits_ += kRepeatRanges[item.symbol - 16].extraBits;
      }
      items_[itemCount_++] = item;
      counts_[item.symbol]++;
    }
    return counts_;
  }

  size_t mainCount_;
  size_t distanceCount_;
  size_t headerCount_ = kHeaderSymbolOrder.size();
  std::array<Item, kFixedLengths.size()> items_{};
  size_t itemCount_ = 0;
  std::array<uint32_t, kHeaderSymbolOrder.size()> counts_{};
  size_t extraBits_ = 0;
  Code<kHeaderSymbolOrder.size()> code_;
};

// The writer is passed by value, so that it lives in registers.
BitWriter writePhrases(BitWriter bits, const BlockCodes& codes, const uint8_t* next, std::span<const Phrase> phrases) {
  const auto& [words, lengths] = std::tie(codes.main.words, codes.main.lengths);
  for (const Phrase phrase : phrases) {
    const uint8_t* const end = next + phrase.literals;
    for (; next + 4 <= end; next += 4) {
      const auto [a, b, c, d] = std::array{next[0], next[1], next[2], next[3]};
      bits.add(words[a] | uint64_t{words[b]} << lengths[a], lengths[a] + lengths[b]);
      bits.put(words[c] | uint64_t{words[d]} << lengths[c], lengths[c] + lengths[d]);
    }
    for (size_t i = 0; i < 3; i++) {
      const uint32_t wanted = next + i < end ? ~0U : 0;
      bits.add(words[next[i]] & wanted, lengths[next[i]] & wanted);
    }
    bits.flush();
    next = end + phrase.length;
    if (phrase.length == 0) continue;
    const size_t index = kLengthIndices[phrase.length];
    codes.main.add(bits, kFirstLengthSymbol + index);
    bits.add(phrase.length - kLengthRanges[index].base, kLengthRanges[index].extraBits);
    codes.distances.add(bits, phrase.distanceSymbol);
    const SymbolRange range = kDistanceRanges[phrase.distanceSymbol];
    bits.put(phrase.distance - range.base, range.extraBits);
  }
  bits.put(words[kEndOfBlock], lengths[kEndOfBlock]);
  return bits;
}

void writeStored(BitWriter& bits, ByteSpan bytes, bool endsStream) {
  do {
    const ByteSpan part = bytes.first(std::min(bytes.size(), kLongestStoredBlock));
    bytes = bytes.subspan(part.size());
    bits.put(endsStream && bytes.empty() ? 1 : 0, 3);
    bits.align();
    bits.put(part.size() | (part.size() ^ 0xffff) << 16, 32);
    bits.putAligned(part);
  } while (!bytes.empty());
}

/// Writes the shortest of the three kinds of block, and returns how many bytes it spells.
size_t writeBlock(BitWriter& bits, const uint8_t* bytes, std::span<const Phrase> phrases, bool endsStream) {
  const Census census(bytes, phrases);
  const BlockCodes own = BlockCodes::bestFor(census);
  const CodeDescription description(own);
  const size_t ownBits = description.bits() + own.bitsFor(census);
  const size_t fixedBits = BlockCodes::fixed().bitsFor(census);
  if (std::min(ownBits, fixedBits) > (census.bytes + 4) * 8) {
    writeStored(bits, {bytes, census.bytes}, endsStream);
  } else {
    bits.put((ownBits < fixedBits ? 4 : 2) | (endsStream ? 1 : 0), 3);
    if (ownBits < fixedBits) description.write(bits);
    bits = writePhrases(bits, ownBits < fixedBits ? own : BlockCodes::fixed(), bytes, phrases);
  }
  return census.bytes;
}

size_t phrasesInBlock(std::span<const Phrase> phrases) {
  size_t count = 0;
  for (size_t symbols = 0; count < phrases.size() && symbols < kBlockSymbols; count++) {
    symbols += phrases[count].literals + 2;
  }
  return count;
}

Buffer roomFor(ByteSpan bytes) { return Buffer(bytes.size() + bytes.size() / 1024 + 64); }

}  // namespace

Buffer codedBlocks(ByteSpan bytes, std::span<const Phrase> phrases, bool endsStream) {
  Buffer blocks = roomFor(bytes);
  BitWriter bits(blocks.data());
  for (const uint8_t* next = bytes.data(); !phrases.empty();) {
    const size_t count = phrasesInBlock(phrases);
    next += writeBlock(bits, next, phrases.first(count), endsStream && count == phrases.size());
    phrases = phrases.subspan(count);
  }
  if (!endsStream) writeStored(bits, {}, false);
  bits.align();
  blocks.resize(bits.end() - blocks.data());
  return blocks;
}

Buffer storedBlocks(ByteSpan bytes, bool endsStream) {
  Buffer blocks = roomFor(bytes);
  BitWriter bits(blocks.data());
  writeStored(bits, bytes, endsStream);
  blocks.resize(bits.end() - blocks.data());
  return blocks;
}

size_t estimatedBits(const uint8_t* bytes, std::span<const Phrase> phrases) {
  const Census census(bytes, phrases);
  return BlockCodes::bestFor(census).bitsFor(census);
}

}  // namespace pixmill::png
