#include "formats/jpeg/scan_reader.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace pixmill::jpeg {
namespace {

constexpr size_t kWindowBytes = size_t{32} << 10;
/// More than any MCU of a progressive scan takes.
constexpr size_t kMcuBytes = 320;
static_assert(kMcuBytes <= ScanBytes::kPadding);

/// From the DC of a block to each of its positions.
constexpr auto kOffsets = [] {
  std::array<uint8_t, kBlockArea> offsets{};
  for (int position = 0; position < kBlockArea; position++) offsets[position] = groupedIndex(0, kZigzag[position]);
  return offsets;
}();

/// The positions of the ones in a mask. Listing them all costs less than one mispredicted search for the nth.
class Positions {
 public:
  explicit Positions(uint64_t mask) {
    for (uint64_t base = 0; base < kBlockArea; base += 8) {
      const Byte& byte = kBytes[mask >> base & 0xff];
      const uint64_t positions = std::bit_cast<uint64_t>(byte.positions) + base * 0x0101010101010101;
      std::memcpy(&list_[count_], &positions, sizeof positions);
      count_ += byte.count;
    }
  }

  int count() const { return count_; }
  int operator[](int index) const { return list_[index]; }

 private:
  struct Byte {
    std::array<uint8_t, 8> positions;
    uint8_t count;
  };
  static constexpr auto kBytes = [] {
    std::array<Byte, 256> bytes{};
    for (int mask = 0; mask < 256; mask++) {
      for (uint8_t bit = 0; bit < 8; bit++) {
        if ((mask >> bit & 1) != 0) bytes[mask].positions[bytes[mask].count++] = bit;
      }
    }
    return bytes;
  }();

  std::array<uint8_t, kBlockArea> list_;
  int count_ = 0;
};

}  // namespace

/// The reader's position, in registers while a block is read.
class ScanReader::Bits {
 public:
  explicit Bits(ScanReader& reader) : bytes_(reader.bytes_.window().bytes), home_(reader.position_), position_(home_) {}
  Bits(const Bits&) = delete;
  Bits& operator=(const Bits&) = delete;
  ~Bits() { home_ = position_; }

  /// Makes 57 bits ready.
  void refill() { ready_ = bitsAt(bytes_ + position_ / 8) << position_ % 8; }

  uint64_t take(int count) {
    const uint64_t bits = ready_ >> 1 >> (63 - count);
    ready_ <<= count;
    position_ += count;
    return bits;
  }

  /// Leaves 41 bits ready.
  int symbol(const Lookup& lookup, const HuffmanCode& code) {
    refill();
    const Symbol known = lookup[ready_ >> (64 - kLookupBits)];
    HuffmanCode::Match match{known.length, known.symbol};
    if (known.length == 0) [[unlikely]] {
      match = code.match(static_cast<uint32_t>(ready_ >> 48), kLookupBits + 1);
      require(match.length != 0);
    }
    take(match.length);
    return match.symbol;
  }

  /// Shifts up to 63 bits into `bits`, while 24 are ready.
  void append(uint64_t& bits, int count) {
    constexpr int kReady = 24;
    for (; count > kReady; count -= kReady) [[unlikely]] {
        bits = bits << kReady | take(kReady);
        refill();
      }
    bits = bits << count | take(count);
  }

 private:
  const uint8_t* bytes_;
  uint32_t& home_;
  uint32_t position_;
  uint64_t ready_ = 0;
};

BlockRows::BlockRows(const Frame& frame, int index, const QuantTable& quant, int shrink)
    : component(frame.components[index]),
      transform(quant, shrink),
      width(frame.mcuCount().width * component.across),
      visible(frame.planeSize(index, kBlockSide)),
      rowLength(transform.rowLength(width)),
      coefficients(Buffer::zeroed(sizeof(int16_t) * rowLength * component.down)),
      occupied(static_cast<size_t>(width) * component.down) {}

ScanReader::ScanReader(const Source& source, Scan scan)
    : scan_(std::move(scan)),
      bytes_(source, scan_.dataOffset),
      mcusToRestart_(scan_.restartInterval > 0 ? scan_.restartInterval : INT64_MAX) {
  for (const Scan::Member& member : scan_.members) {
    Lookup& lookup = lookups_.emplace_back();
    (scan_.first == 0 ? member.dc : member.ac).fill(std::span(lookup), [](HuffmanCode::Match match) {
      return Symbol{static_cast<uint8_t>(match.length), static_cast<uint8_t>(match.symbol)};
    });
  }
}

void ScanReader::readMcuRow(std::span<BlockRows> components, int mcuRow, int mcusAcross) {
  if (scan_.members.size() == 1) {
    // Alone in a scan, each block that touches the picture is an MCU.
    BlockRows& rows = components[scan_.members[0].component];
    for (int y = 0; y < std::min(rows.component.down, rows.visible.height - mcuRow * rows.component.down); y++) {
      if (scan_.first > 0) readAcRow(rows, y);
      for (int x = 0; scan_.first == 0 && x < rows.visible.width; x++) {
        beginMcu();
        readDc(0, rows.row(y)[rows.transform.indexOf(x, 0)]);
      }
    }
    return;
  }
  for (int mcu = 0; mcu < mcusAcross; mcu++) {
    beginMcu();
    for (int member = 0; member < std::ssize(scan_.members); member++) {
      BlockRows& rows = components[scan_.members[member].component];
      const int across = rows.component.across;
      for (int y = 0; y < rows.component.down; y++) {
        for (int x = mcu * across; x < (mcu + 1) * across; x++)
          readDc(member, rows.row(y)[rows.transform.indexOf(x, 0)]);
      }
    }
  }
}

inline void ScanReader::beginMcu() {
  if (mcusToRestart_-- == 0) [[unlikely]] {
    passMarker();
    mcusToRestart_ = scan_.restartInterval - 1;
    emptyBlocks_ = 0;
    lastDc_ = {};
  }
  if (position_ >= slideAt_) [[unlikely]]
    slide();
}

void ScanReader::slide() {
  require(position_ <= bytes_.size() * 8);
  bytes_.slide(position_ / 8, kWindowBytes);
  position_ %= 8;
  slideAt_ = static_cast<uint32_t>(8 * (bytes_.size() - (bytes_.isOver() ? 0 : kMcuBytes)));
}

void ScanReader::passMarker() {
  const ScanWindow window = bytes_.window();
  const size_t index = markersPassed_++ - window.markersBefore;
  require(index < window.markers.size() && window.markers[index] == (position_ + 7) / 8);
  position_ = (window.markers[index] + 2) * 8;
}

inline void ScanReader::readDc(int member, int16_t& dc) {
  Bits bits(*this);
  if (scan_.previousBit != 0) {
    bits.refill();
    dc = static_cast<int16_t>(dc | bits.take(1) << scan_.bit);
    return;
  }
  const int size = bits.symbol(lookups_[member], scan_.members[member].dc);
  lastDc_[member] += valueOfBits(static_cast<uint32_t>(bits.take(size)), size);
  dc = static_cast<int16_t>(lastDc_[member] << scan_.bit);
}

void ScanReader::readAcRow(BlockRows& rows, int y) {
  const uint64_t band = ~uint64_t{0} << scan_.first & ~uint64_t{0} >> (kBlockArea - 1 - scan_.last);
  uint64_t* occupied = &rows.occupied[static_cast<size_t>(y) * rows.width];
  for (int x = 0; x < rows.visible.width; x++) {
    beginMcu();
    if (emptyBlocks_ > 0 && (occupied[x] & band) == 0) {
      emptyBlocks_--;
      continue;
    }
    int16_t* block = rows.row(y) + groupedIndex(x, 0);
    occupied[x] |= scan_.previousBit == 0 ? readFirstBits(block) : refine(block, occupied[x] & band, band);
  }
}

/// Both give the positions that are no longer zero.
inline uint64_t ScanReader::readFirstBits(int16_t* block) {
  Bits bits(*this);
  const Lookup& lookup = lookups_[0];
  const int last = scan_.last;
  const int bit = scan_.bit;
  uint64_t filled = 0;
  for (int position = scan_.first; position <= last; position++) {
    const int symbol = bits.symbol(lookup, scan_.members[0].ac);
    const int run = symbol >> 4;
    const int size = symbol & 15;
    position += run;
    if (size == 0) {
      if (symbol == kSixteenZeros) continue;
      emptyBlocks_ = (1U << run) - 1 + static_cast<uint32_t>(bits.take(run));
      break;
    }
    require(position <= last && size + bit < 15);
    block[kOffsets[position]] =
        static_cast<int16_t>(valueOfBits(static_cast<uint32_t>(bits.take(size)), size) * (1 << bit));
    filled |= uint64_t{1} << position;
  }
  return filled;
}

// Runs count only zeros. Each earlier value that a run passes has one more bit, and those are applied at the end.
inline uint64_t ScanReader::refine(int16_t* block, uint64_t occupied, uint64_t band) {
  Bits bits(*this);
  const Lookup& lookup = lookups_[0];
  const int last = scan_.last;
  const int unit = 1 << scan_.bit;
  const Positions zeros(band & ~occupied);
  const int earlierCount = last + 1 - scan_.first - zeros.count();
  int zerosPassed = 0;
  uint64_t filled = 0;
  uint64_t corrections = 0;
  int position = scan_.first;
  while (emptyBlocks_ == 0 && position <= last) {
    const int symbol = bits.symbol(lookup, scan_.members[0].ac);
    const int run = symbol >> 4;
    const int size = symbol & 15;
    if (size == 0 && symbol != kSixteenZeros) {
      emptyBlocks_ = (1U << run) + static_cast<uint32_t>(bits.take(run));
      break;
    }
    zerosPassed += run + 1;
    require(zerosPassed <= zeros.count() && size <= 1);
    const int target = zeros[zerosPassed - 1];
    block[kOffsets[target]] = static_cast<int16_t>((2 * static_cast<int>(bits.take(size)) - size) * unit);
    filled |= static_cast<uint64_t>(size) << target;
    bits.append(corrections, target - position - run);
    position = target + 1;
  }
  if (emptyBlocks_ > 0) {
    emptyBlocks_--;
    bits.refill();
    bits.append(corrections, last + 1 - position - (zeros.count() - zerosPassed));
  }
  for (corrections <<= (64 - earlierCount) % 64; corrections != 0; corrections <<= 1, occupied &= occupied - 1) {
    int16_t& value = block[kOffsets[std::countr_zero(occupied)]];
    value = static_cast<int16_t>(value + (value >> 15 | 1) * unit * static_cast<int>(corrections >> 63));
  }
  return filled;
}

}  // namespace pixmill::jpeg
