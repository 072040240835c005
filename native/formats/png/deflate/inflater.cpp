#include "formats/png/deflate/inflater.h"

#include <algorithm>
#include <cstring>

#include "core/byte_reader.h"
#include "core/error.h"
#include "formats/png/deflate/checksums.h"

namespace pixmill::png {
namespace {

/// The most that one turn of a decoding loop writes past its goal.
constexpr size_t kOvershoot = kLongestMatch + 64;
/// The most input that it reads.
constexpr size_t kReadAhead = 32;

[[noreturn]] void fail() { throw corruptError("its pixels cannot be unpacked"); }

/// Writes up to 32 bytes too many.
inline void copyMatch(uint8_t* to, size_t length, size_t distance) {
  const uint8_t* from = to - distance;
  const uint8_t* const end = to + length;
  if (distance >= 16) {
    do {
      std::memcpy(to, from, 16);
      std::memcpy(to + 16, from + 16, 16);
      from += 32;
    } while ((to += 32) < end);
  } else if (distance > 8) {
    do {
      store(to, load<uint64_t>(from));
      store(to + 8, load<uint64_t>(from + 8));
      from += 16;
    } while ((to += 16) < end);
  } else {
    // A repeated pixel: the pattern stays in a register.
    static constexpr std::array<uint64_t, 9> kRepeaters{0,
                                                        0x0101010101010101,
                                                        0x0001000100010001,
                                                        0x0001000001000001,
                                                        0x100000001,
                                                        0x10000000001,
                                                        0x1000000000001,
                                                        0x100000000000001,
                                                        1};
    static constexpr std::array<uint8_t, 9> kWholeRepeats{0, 8, 8, 6, 8, 5, 6, 7, 8};
    const uint64_t pattern = (load<uint64_t>(from) & ~uint64_t{0} >> (64 - 8 * distance)) * kRepeaters[distance];
    const size_t step = kWholeRepeats[distance];
    do {
      store(to, pattern);
      store(to + step, pattern);
      store(to + 2 * step, pattern);
      store(to + 3 * step, pattern);
    } while ((to += 4 * step) < end);
  }
}

}  // namespace

/// Reads on into the zeros after the input; callers ask `hasOverrun` before they act on what they read.
class Inflater::Bits {
 public:
  Bits(const Buffer& input, size_t position) : start_(input.data()), size_(input.size()), next_(start_ + position / 8) {
    refill();
    drop(position % 8);
  }

  /// Makes at least 56 bits available. All 64 of `stream` are then true, though not counted.
  void refill() {
    stream_ |= load<uint64_t>(next_) << count_;
    next_ += 7 - count_ / 8;
    count_ |= 56;
  }
  uint64_t stream() const { return stream_; }
  void drop(uint32_t count) {
    stream_ >>= count;
    count_ -= count;
  }
  uint32_t take(uint32_t count) {
    const auto value = static_cast<uint32_t>(stream_ & ((uint64_t{1} << count) - 1));
    drop(count);
    return value;
  }
  size_t takeNumber(DecodeEntry entry) {
    const size_t number = entry.numberIn(stream_);
    drop(entry.bits());
    return number;
  }
  /// Writes two bytes, of which one or both count.
  void takeLiterals(DecodeEntry entry, uint8_t*& out) {
    store(out, static_cast<uint16_t>(entry.value()));
    out += entry.count();
    drop(entry.bits());
  }

  const uint8_t* next() const { return next_; }
  size_t position() const { return (next_ - start_) * size_t{8} - count_; }
  bool hasOverrun() const { return position() > size_ * 8; }

 private:
  const uint8_t* start_;
  size_t size_;
  const uint8_t* next_;
  uint64_t stream_ = 0;
  uint32_t count_ = 0;
};

void Inflater::feed(ByteSpan bytes) {
  if (bytes.empty() || isFinished()) return;
  const size_t used = position_ / 8;
  if (used > input_.size() / 2) {
    std::memmove(input_.data(), input_.data() + used, input_.size() - used);
    input_.resize(input_.size() - used);
    position_ %= 8;
  }
  input_.append(bytes);
  std::memset(input_.data() + input_.size(), 0, Buffer::kSlack);
}

ByteSpan Inflater::peek(size_t count) {
  if (produced_ - taken_ < count && input_.data() != nullptr) {
    makeRoom(count);
    const size_t goal = taken_ + count;
    while (produced_ < goal) {
      const size_t before = produced_;
      const bool canGoOn = advance(goal);
      adler_ = adlerOf({output_.data() + before, produced_ - before}, adler_);
      if (!canGoOn) break;
    }
  }
  return {output_.data() + taken_, std::min(count, produced_ - taken_)};
}

void Inflater::makeRoom(size_t count) {
  if (taken_ + count + kOvershoot <= output_.size()) return;
  const size_t dropped = taken_ - std::min(taken_, kHistoryBytes);
  if (dropped > 0) std::memmove(output_.data(), output_.data() + dropped, produced_ - dropped);
  produced_ -= dropped;
  taken_ -= dropped;
  output_.resize(std::max(output_.size(), kHistoryBytes + std::max(count, 4 * kHistoryBytes) + kOvershoot));
}

bool Inflater::advance(size_t goal) {
  switch (stage_) {
    case Stage::StreamHeader: return readStreamHeader();
    case Stage::BlockHeader: return readBlockHeader();
    case Stage::Stored: return copyStored(goal);
    case Stage::Coded: decodeQuickly(goal); return decodeNearEnd(goal);
    case Stage::Checksum: return readChecksum();
    case Stage::Finished: break;
  }
  return false;
}

bool Inflater::readStreamHeader() {
  if (input_.size() < 2) return false;
  const uint16_t header = ByteReader(input_.span()).u16();
  constexpr uint16_t kMethodBits = 0x8f20;
  constexpr uint16_t kDeflateWithoutDictionary = 0x0800;
  if (header % 31 != 0 || (header & kMethodBits) != kDeflateWithoutDictionary) fail();
  position_ = 16;
  stage_ = Stage::BlockHeader;
  return true;
}

bool Inflater::readBlockHeader() {
  Bits bits(input_, position_);
  isLastBlock_ = bits.take(1) == 1;
  const uint32_t kind = bits.take(2);
  bool isValid = kind != 3;
  if (kind == 0) {
    bits.drop((8 - bits.position() % 8) % 8);
    storedBytesLeft_ = bits.take(16);
    isValid = (storedBytesLeft_ ^ bits.take(16)) == 0xffff;
  } else if (kind == 1 && !hasFixedCodes_) {
    main_.build(std::span(kFixedLengths).first(288));
    distances_.build(std::span(kFixedLengths).subspan(288));
    hasFixedCodes_ = true;
  } else if (kind == 2) {
    hasFixedCodes_ = false;
    isValid = readCodes(bits);
  }
  if (bits.hasOverrun()) return false;
  if (!isValid) fail();
  position_ = bits.position();
  stage_ = kind == 0 ? Stage::Stored : Stage::Coded;
  return true;
}

bool Inflater::readCodes(Bits& bits) {
  const size_t mainCount = bits.take(5) + kFirstLengthSymbol;
  const size_t total = mainCount + bits.take(5) + 1;
  const size_t headerCount = bits.take(4) + 4;
  std::array<uint8_t, kHeaderSymbolOrder.size()> headerLengths{};
  for (size_t i = 0; i < headerCount; i++) {
    bits.refill();
    headerLengths[kHeaderSymbolOrder[i]] = static_cast<uint8_t>(bits.take(3));
  }
  DecodeTable<Alphabet::Header> header;
  if (!header.build(headerLengths)) return false;

  std::array<uint8_t, kFixedLengths.size()> lengths{};
  for (size_t count = 0; count < total;) {
    bits.refill();
    const DecodeEntry entry = header.first(bits.stream());
    bits.drop(entry.bits());
    if (bits.hasOverrun() || entry.is(DecodeEntry::kInvalid)) return false;
    if (entry.value() <= kLongestCode) {
      lengths[count++] = static_cast<uint8_t>(entry.value());
      continue;
    }
    const SymbolRange range = kRepeatRanges[entry.value() - 16];
    const size_t repeats = range.base + bits.take(range.extraBits);
    if (repeats > total - count || (entry.value() == 16 && count == 0)) return false;
    if (entry.value() == 16) std::fill_n(lengths.data() + count, repeats, lengths[count - 1]);
    count += repeats;
  }
  return lengths[kEndOfBlock] > 0 && main_.build(std::span(lengths).first(mainCount)) &&
         distances_.build(std::span(lengths).subspan(mainCount, total - mainCount));
}

bool Inflater::copyStored(size_t goal) {
  const size_t count = std::min({storedBytesLeft_, goal - produced_, input_.size() - position_ / 8});
  std::memcpy(output_.data() + produced_, input_.data() + position_ / 8, count);
  produced_ += count;
  position_ += count * 8;
  storedBytesLeft_ -= count;
  if (storedBytesLeft_ == 0) endBlock();
  return count > 0 || storedBytesLeft_ == 0;
}

/// Stops near the end of the input, and before anything but a literal or a match.
void Inflater::decodeQuickly(size_t goal) {
  if (input_.size() < kReadAhead) return;
  const uint8_t* const inputLimit = input_.data() + input_.size() - kReadAhead;
  uint8_t* const start = output_.data();
  uint8_t* out = start + produced_;
  Bits bits(input_, position_);
  // Each entry is looked up as early as it can be, so that the wait for it overlaps the work on the one before.
  DecodeEntry entry = main_.first(bits.stream());
  while (bits.next() < inputLimit && out < start + goal) {
    bits.refill();
    if (entry.is(DecodeEntry::kLiterals)) {
      bits.takeLiterals(entry, out);
      entry = main_.first(bits.stream());
      if (entry.is(DecodeEntry::kLiterals)) {
        bits.takeLiterals(entry, out);
        entry = main_.first(bits.stream());
        if (entry.is(DecodeEntry::kLiterals)) {
          bits.takeLiterals(entry, out);
          entry = main_.first(bits.stream());
          continue;
        }
      }
      bits.refill();
    }
    if (entry.is(DecodeEntry::kLink | DecodeEntry::kBlockEnd | DecodeEntry::kInvalid)) [[unlikely]] {
      if (!entry.is(DecodeEntry::kLink)) break;
      entry = main_.follow(entry, bits.stream());
      continue;
    }
    const size_t length = bits.takeNumber(entry);
    const DecodeEntry distanceEntry = distances_.find(bits.stream());
    const size_t distance = bits.takeNumber(distanceEntry);
    entry = main_.first(bits.stream());
    if (distanceEntry.is(DecodeEntry::kInvalid) || distance > static_cast<size_t>(out - start)) [[unlikely]] {
      fail();
    }
    copyMatch(out, length, distance);
    out += length;
  }
  produced_ = out - start;
  position_ = bits.position();
}

bool Inflater::decodeNearEnd(size_t goal) {
  while (produced_ < goal && stage_ == Stage::Coded) {
    Bits bits(input_, position_);
    const DecodeEntry entry = main_.find(bits.stream());
    uint8_t* out = output_.data() + produced_;
    if (entry.is(DecodeEntry::kLiterals)) {
      bits.takeLiterals(entry, out);
      if (bits.hasOverrun()) return false;
    } else if (entry.is(DecodeEntry::kBlockEnd | DecodeEntry::kInvalid)) {
      bits.drop(entry.bits());
      if (bits.hasOverrun()) return false;
      if (entry.is(DecodeEntry::kInvalid)) fail();
      endBlock();
    } else {
      const size_t length = bits.takeNumber(entry);
      const DecodeEntry distanceEntry = distances_.find(bits.stream());
      const size_t distance = bits.takeNumber(distanceEntry);
      if (bits.hasOverrun()) return false;
      if (distanceEntry.is(DecodeEntry::kInvalid) || distance > produced_) fail();
      copyMatch(out, length, distance);
      out += length;
    }
    produced_ = out - output_.data();
    position_ = bits.position();
  }
  return true;
}

bool Inflater::readChecksum() {
  const ByteSpan rest = input_.span().subspan((position_ + 7) / 8);
  if (rest.size() < 4) return false;
  if (ByteReader(rest).u32() != adler_) throw corruptError("its pixels fail their checksum");
  stage_ = Stage::Finished;
  return true;
}

}  // namespace pixmill::png
