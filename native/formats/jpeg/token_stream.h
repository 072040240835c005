#pragma once

#include "formats/jpeg/scan_bytes.h"
#include "formats/jpeg/step_tables.h"
#include "kernels/jpeg_tokens.h"

namespace pixmill::jpeg {

/// What stands between the last MCU that was read and the next marker.
struct Leftover {
  bool isEmpty = true;
  /// How many blocks it decodes to, if it goes on like pixel data and ends like it; 0 for stray bytes.
  int64_t blocks = 0;
};

/// The blocks of one sequential scan, in order.
///
/// Huffman codes fall into step by themselves: a decoder that starts at any bit in any state soon agrees with one that
/// started at the beginning. So each stretch of the scan is cut into parts, all of them are decoded at once from a
/// guess, and each part counts from the point at which the part before it arrives at the same bit in the same state.
class TokenStream {
 public:
  /// `source` must outlive the stream.
  TokenStream(const Source& source, const Frame& frame, const Scan& scan, const DetailNeeds& needsDetail);

  /// Fills the blocks up to `targets.endBlock`. Each DC value is a difference still. Throws `Irregular`.
  void read(BlockTargets& targets);
  /// Passes the next restart marker, or the end of the scan. Throws `Irregular`.
  Leftover passBoundary();
  /// The input ends with the scan's data.
  bool lacksEndMarker() const { return bytes_.isOver() && bytes_.endOffset() == inputSize_; }

 private:
  /// The tokens of one lane that count.
  struct Part {
    int lane = 0;
    size_t first = 0;
    size_t end = 0;
    /// At token `first`, and after the last.
    Cursor from;
    Cursor to;
  };

  TokenLane& lane(int index) { return reinterpret_cast<TokenLane*>(lanes_.data())[index]; }
  Part& partWithTokens();
  Token takeToken();
  void decodeStretch();
  std::array<Part, kLanes> runLanes(uint32_t endBit);
  bool extend(Part& part);
  bool join(Part& part, Part& next);

  StepTables tables_;
  ScanBytes bytes_;
  uint64_t inputSize_;
  Buffer lanes_;
  std::vector<Part> parts_;
  size_t currentPart_ = 0;
  Cursor cursor_;
  uint32_t boundariesPassed_ = 0;
  double bitsPerToken_ = 5;
};

}  // namespace pixmill::jpeg
