#pragma once

#include <cstdint>

#include "core/bytes.h"
#include "formats/png/deflate/decode_table.h"

namespace pixmill::png {

/// Unpacks a zlib stream that arrives in pieces of any size, a little at a time, so that the output stays in cache.
class Inflater {
 public:
  void feed(ByteSpan bytes);
  /// The next `count` bytes, or as many as the input gives so far, with `Buffer::kSlack` readable bytes after them.
  /// Throws `corrupt`.
  ByteSpan peek(size_t count);
  void skip(size_t count) { taken_ += count; }
  /// True once the stream has ended and its checksum holds.
  bool isFinished() const { return stage_ == Stage::Finished; }
  /// True once the last block has ended.
  bool hasAllBlocks() const { return stage_ >= Stage::Checksum; }

 private:
  enum class Stage { StreamHeader, BlockHeader, Stored, Coded, Checksum, Finished };
  class Bits;

  void makeRoom(size_t count);
  // Each of these returns false, and leaves `position_` at a point to resume from, when it runs out of input.
  bool advance(size_t goal);
  bool readStreamHeader();
  bool readBlockHeader();
  bool readCodes(Bits& bits);
  bool copyStored(size_t goal);
  bool decodeNearEnd(size_t goal);
  bool readChecksum();
  void decodeQuickly(size_t goal);
  void endBlock() { stage_ = isLastBlock_ ? Stage::Checksum : Stage::BlockHeader; }

  Stage stage_ = Stage::StreamHeader;
  bool isLastBlock_ = false;
  bool hasFixedCodes_ = false;
  size_t storedBytesLeft_ = 0;
  uint32_t adler_ = 1;

  Buffer input_;
  /// In bits.
  size_t position_ = 0;
  /// What matches may refer to, and what has not been taken yet.
  Buffer output_;
  size_t produced_ = 0;
  size_t taken_ = 0;

  DecodeTable<Alphabet::Main> main_;
  DecodeTable<Alphabet::Distance> distances_;
};

}  // namespace pixmill::png
