#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/byte_reader.h"
#include "formats/jpeg/frame.h"
#include "formats/jpeg/segments.h"
#include "kernels/jpeg_steps.h"

namespace pixmill::jpeg {

/// Thrown by our own decoders at anything unusual, damage included. libjpeg then takes over, and judges it.
struct Irregular : std::exception {};

inline void require(bool condition) {
  if (!condition) throw Irregular();
}

struct Scan {
  struct Member {
    /// An index into the frame's components.
    int component = 0;
    QuantTable quant{};
    /// A table that the file has not defined matches nothing.
    HuffmanCode dc;
    HuffmanCode ac;
    /// Equal for members that share both tables.
    int tableNumbers = 0;
  };

  std::vector<Member> members;
  /// The band of coefficients, both ends included.
  int first = 0;
  int last = 0;
  /// The lowest bit that the scans before gave of the band (0 for none), and the lowest that this one gives.
  int previousBit = 0;
  int bit = 0;
  /// MCUs between restart markers; 0 for no markers.
  int restartInterval = 0;
  uint64_t dataOffset = 0;
};

/// Finds each scan with the tables that hold for it.
class ScanWalker {
 public:
  /// Both must outlive the walker.
  ScanWalker(const Source& source, const Frame& frame) : walker_(source), frame_(frame) {}

  /// Empty at the end-of-image marker. Throws `Irregular`.
  std::optional<Scan> next();
  bool sawStrayBytes() const { return walker_.sawStrayBytes(); }

 private:
  void take(const Segment& segment);
  void takeQuantTable(ByteReader& reader);
  void takeHuffmanTable(ByteReader& reader);
  Scan scanFrom(const Segment& segment);

  SegmentWalker walker_;
  const Frame& frame_;
  std::array<std::optional<QuantTable>, 4> quantTables_;
  std::array<HuffmanCode, 4> dcCodes_;
  std::array<HuffmanCode, 4> acCodes_;
  int restartInterval_ = 0;
  bool sawFrame_ = false;
};

}  // namespace pixmill::jpeg
