#pragma once

#include <span>
#include <vector>

#include "formats/jpeg/block_transform.h"
#include "formats/jpeg/scan_bytes.h"

namespace pixmill::jpeg {

/// One component's blocks in the current row of MCUs, which the scans fill in turn.
struct BlockRows {
  BlockRows(const Frame& frame, int index, const QuantTable& quant, int shrink);

  int16_t* row(int y) { return reinterpret_cast<int16_t*>(coefficients.data()) + y * rowLength; }

  Component component;
  BlockTransform transform;
  /// In blocks: those of whole MCUs in a row, and those that touch the picture.
  int width;
  Size visible;
  int rowLength;
  Buffer coefficients;
  /// Per block, a bit for each position that is not zero.
  std::vector<uint64_t> occupied;
};

/// One scan of a progressive file, read one row of MCUs at a time. Everything here throws `Irregular`.
class ScanReader {
 public:
  /// `source` must outlive the reader.
  ScanReader(const Source& source, Scan scan);

  void readMcuRow(std::span<BlockRows> components, int mcuRow, int mcusAcross);
  /// Makes sure that the data ends with the last block.
  void finish() { passMarker(); }

 private:
  static constexpr int kLookupBits = 10;
  struct Symbol {
    uint8_t length;
    uint8_t symbol;
  };
  using Lookup = std::array<Symbol, 1 << kLookupBits>;
  class Bits;

  void beginMcu();
  void slide();
  void passMarker();
  void readDc(int member, int16_t& dc);
  void readAcRow(BlockRows& rows, int y);
  uint64_t readFirstBits(int16_t* block);
  uint64_t refine(int16_t* block, uint64_t occupied, uint64_t band);

  Scan scan_;
  /// By member.
  std::vector<Lookup> lookups_;
  ScanBytes bytes_;
  uint32_t position_ = 0;
  /// The window must slide before an MCU that starts here or later.
  uint32_t slideAt_ = 0;
  uint32_t markersPassed_ = 0;
  int64_t mcusToRestart_;
  /// How many more blocks have no new value in this scan.
  uint32_t emptyBlocks_ = 0;
  std::array<uint32_t, kMostComponents> lastDc_{};
};

}  // namespace pixmill::jpeg
