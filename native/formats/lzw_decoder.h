#pragma once

#include <array>
#include <cstdint>

#include "core/bytes.h"

namespace pixmill {

/// The LZW of GIF and TIFF. Each string in the table is a place in the output, so a code costs one short copy.
class LzwDecoder {
 public:
  enum class Dialect {
    /// The lowest bit comes first. TIFF had this too, before version 5.
    Gif,
    /// The highest bit comes first, and codes widen one step early.
    Tiff,
  };

  /// `output` has `Buffer::kSlack` writable bytes after it, and is left alone until decoding ends. `rootBits` is 1
  /// to 11.
  void start(Dialect dialect, int rootBits, MutableByteSpan output);
  /// `stream` is all of it so far, with `Buffer::kSlack` readable bytes after it. Throws `corrupt`.
  void decode(ByteSpan stream);

  size_t produced() const { return static_cast<size_t>(next_ - output_.data()); }
  /// True after the end code, or once the output is full.
  bool isFinished() const { return hasEnded_ || produced() == output_.size(); }

 private:
  static constexpr int kMostBits = 12;
  static constexpr uint32_t kTableSize = 1 << kMostBits;

  template <Dialect kDialect>
  void decodeAs(ByteSpan stream);

  Dialect dialect_ = Dialect::Gif;
  int rootBits_ = 0;
  MutableByteSpan output_;
  uint8_t* next_ = nullptr;
  /// In bits.
  uint64_t position_ = 0;
  /// The newest entry, whose last byte the next code will give. It is the end code after a clear code.
  uint32_t newest_ = 0;
  bool hasEnded_ = false;
  /// The last place takes the entries that a full table has no room for.
  std::array<const uint8_t*, kTableSize + 1> starts_;
  std::array<uint16_t, kTableSize + 1> lengths_;
};

}  // namespace pixmill
