#include "formats/gif/lzw_encoder.h"

#include <bit>
#include <cstring>
#include <vector>

namespace pixmill::gif {
namespace {

constexpr int kMostBits = 12;
constexpr uint32_t kCodeCount = 1 << kMostBits;

class Encoder {
 public:
  Encoder(int rootBits, uint8_t firstIndex) : clear_(1U << rootBits), next_(clear_ + 2), string_(firstIndex) {
    put(clear_);
  }

  void add(ByteSpan indices) {
    bytes_.resize(used_ + indices.size() * 2 + 16);
    uint32_t string = string_;
    for (const uint8_t index : indices) {
      const uint32_t key = string << 8 | index;
      uint32_t slot = key * 0x9e3779b1U >> (32 - kSlotBits);
      while (slots_[slot] != 0 && slots_[slot] >> kMostBits != key) slot = (slot + 1) % kSlots;
      if (slots_[slot] != 0) {
        string = slots_[slot] % kCodeCount;
        continue;
      }
      put(string);
      string = index;
      if (next_ < kCodeCount) {
        slots_[slot] = key << kMostBits | next_++;
      } else {
        put(clear_);
        std::ranges::fill(slots_, 0);
        next_ = clear_ + 2;
      }
    }
    string_ = string;
  }

  Buffer finish() {
    put(string_);
    // The decoder counts an entry for the last code too.
    next_ = std::min(next_ + 1, kCodeCount);
    put(clear_ + 1);
    bytes_.resize(used_ + (bitCount_ + 7) / 8);
    return std::move(bytes_);
  }

 private:
  static constexpr int kSlotBits = 14;
  static constexpr uint32_t kSlots = 1 << kSlotBits;

  void put(uint32_t code) {
    bits_ |= code << bitCount_;
    bitCount_ += static_cast<int>(std::bit_width(next_ - 1));
    std::memcpy(bytes_.data() + used_, &bits_, sizeof bits_);
    used_ += bitCount_ / 8;
    bits_ >>= bitCount_ / 8 * 8;
    bitCount_ %= 8;
  }

  const uint32_t clear_;
  uint32_t next_;
  /// The code of the indices that have matched so far.
  uint32_t string_;
  /// A string and one more index, then the code for both; 0 for a free slot.
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(kSlots);
  Buffer bytes_{16};
  size_t used_ = 0;
  uint32_t bits_ = 0;
  int bitCount_ = 0;
};

}  // namespace

Buffer lzwEncoded(const Plane& indices, std::span<const int> rows, int rootBits, Context& context) {
  Encoder encoder(rootBits, indices.row(rows[0])[0]);
  for (size_t i = 0; i < rows.size(); i++) {
    context.checkCancelled();
    encoder.add(ByteSpan(indices.row(rows[i]), indices.size().width).subspan(i == 0 ? 1 : 0));
  }
  return encoder.finish();
}

}  // namespace pixmill::gif
