#pragma once

#include <vector>

#include "core/byte_writer.h"
#include "core/target.h"
#include "formats/jpeg/frame.h"
#include "kernels/jpeg_symbols.h"

namespace pixmill::jpeg {

/// Writes quantised blocks as one sequential scan: all of a file that comes after its metadata.
///
/// The blocks become a list of symbols, which waits until the best Huffman tables for it are known. A picture with
/// more symbols than `kMostWaitingSymbols` takes its tables from those, and is written as it comes from there on.
class BlockWriter {
 public:
  static constexpr size_t kMostWaitingSymbols = size_t{16} << 20;

  /// `quantTables` go by `Component::quantTable`.
  BlockWriter(const Frame& frame, std::vector<QuantTable> quantTables, Target& target);

  /// Room for one row of a component's blocks in the current row of MCUs, padded to `kForwardBlocks`.
  /// Blocks that lie wholly outside the picture need not be filled. Values must be ones that 8-bit samples can give.
  int16_t* blocks(int component, int row);
  void writeMcuRow();
  void finish();

 private:
  struct Rows {
    int firstBlock = 0;
    int blocksPerRow = 0;
    /// The blocks that touch the picture.
    Size visible;
    int lastDc = 0;
  };
  struct Chunk {
    Buffer symbols;
    Buffer values;
    size_t count = 0;
  };

  void takeDcDifferences(int component);
  void list(std::span<const BlockRef> order);
  void writeHeaders(bool codesEverySymbol);
  void writeHuffmanTable(ByteWriter& writer, int firstSymbol);
  void writeChunks();
  void writeStuffed(ByteSpan bytes);

  Frame frame_;
  std::vector<QuantTable> quantTables_;
  Target& target_;
  std::vector<Rows> rows_;
  Buffer blocks_;
  std::vector<BlockRef> order_;
  int mcuRow_ = 0;

  std::vector<Chunk> chunks_;
  size_t waitingSymbols_ = 0;
  std::array<uint32_t, kSymbolCount> occurrences_{};
  std::array<uint32_t, kSymbolCount> codeWords_{};
  bool hasTables_ = false;
  PendingBits pending_;
};

}  // namespace pixmill::jpeg
