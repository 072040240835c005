#include "formats/jpeg/block_writer.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "formats/jpeg/metadata_segments.h"
#include "formats/jpeg/optimal_code.h"
#include "kernels/jpeg_fdct.h"

namespace pixmill::jpeg {
namespace {

constexpr size_t kBlocksAtOnce = 256;
constexpr size_t kChunkSymbols = size_t{127} << 10;
constexpr int kLargestSize = 11;

uint16_t* shortsOf(Buffer& buffer) { return reinterpret_cast<uint16_t*>(buffer.data()); }

bool takesChromaTables(const Frame& frame, size_t component) {
  return (frame.colours == Colours::YCbCr || frame.colours == Colours::Ycck) && (component == 1 || component == 2);
}

void count(const uint16_t* symbols, size_t count, std::array<uint32_t, kSymbolCount>& occurrences) {
  // Several tallies, because a count cannot go up again until its last increment is done.
  std::array<std::array<uint32_t, kSymbolCount>, 3> more{};
  size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    occurrences[symbols[i]]++;
    more[0][symbols[i + 1]]++;
    more[1][symbols[i + 2]]++;
    more[2][symbols[i + 3]]++;
  }
  for (; i < count; i++) occurrences[symbols[i]]++;
  for (int symbol = 0; symbol < kSymbolCount; symbol++) {
    occurrences[symbol] += more[0][symbol] + more[1][symbol] + more[2][symbol];
  }
}

bool canOccur(int symbol) {
  const int inTable = symbol % kAcSymbols;
  if ((symbol & kAcSymbols) == 0) return inTable <= kLargestSize;
  return inTable % 16 == 0 ? inTable == kEndOfBlock || inTable == kSixteenZeros : inTable % 16 <= kLargestSize;
}

/// True when a step needs 16 bits, which baseline files do not allow.
bool writeQuantTables(ByteWriter& writer, const std::vector<QuantTable>& tables) {
  bool isAnyWide = false;
  for (size_t number = 0; number < tables.size(); number++) {
    const bool isWide = std::ranges::max(tables[number]) > UINT8_MAX;
    beginSegment(writer, kQuantTables, 1 + kBlockArea * (isWide ? 2 : 1));
    writer.u8(number + (isWide ? 0x10 : 0));
    for (const uint16_t step : tables[number]) isWide ? writer.u16(step) : writer.u8(step);
    isAnyWide |= isWide;
  }
  return isAnyWide;
}

void writeFrameHeader(ByteWriter& writer, Marker marker, const Frame& frame) {
  beginSegment(writer, marker, 6 + 3 * frame.components.size());
  writer.u8(8);
  writer.u16(frame.size.height);
  writer.u16(frame.size.width);
  writer.u8(frame.components.size());
  for (const Component& component : frame.components) {
    writer.u8(component.id);
    writer.u8(component.across << 4 | component.down);
    writer.u8(component.quantTable);
  }
}

void writeScanHeader(ByteWriter& writer, const Frame& frame) {
  beginSegment(writer, kStartOfScan, 4 + 2 * frame.components.size());
  writer.u8(frame.components.size());
  for (size_t index = 0; index < frame.components.size(); index++) {
    writer.u8(frame.components[index].id);
    writer.u8(takesChromaTables(frame, index) ? 0x11 : 0);
  }
  writer.u8(0);
  writer.u8(kBlockArea - 1);
  writer.u8(0);
}

}  // namespace

BlockWriter::BlockWriter(const Frame& frame, std::vector<QuantTable> quantTables, Target& target)
    : frame_(frame), quantTables_(std::move(quantTables)), target_(target) {
  const int mcusAcross = frame.mcuCount().width;
  int blockCount = 0;
  for (const Component& component : frame.components) {
    const int blocksPerRow = divideRoundingUp(mcusAcross * component.across, kForwardBlocks) * kForwardBlocks;
    rows_.push_back({blockCount, blocksPerRow, frame.planeSize(static_cast<int>(rows_.size()), kBlockSide)});
    blockCount += blocksPerRow * component.down;
  }
  blocks_ = Buffer(sizeof(int16_t) * kBlockArea * blockCount);
  for (int mcu = 0; mcu < mcusAcross; mcu++) {
    for (size_t index = 0; index < rows_.size(); index++) {
      const int across = frame.components[index].across;
      for (int block = 0; block < across * frame.components[index].down; block++) {
        const int place =
            rows_[index].firstBlock + block / across * rows_[index].blocksPerRow + mcu * across + block % across;
        order_.push_back(place * 2 + (takesChromaTables(frame, index) ? 1 : 0));
      }
    }
  }
}

int16_t* BlockWriter::blocks(int component, int row) {
  const Rows& rows = rows_[component];
  return reinterpret_cast<int16_t*>(blocks_.data()) + (rows.firstBlock + row * rows.blocksPerRow) * kBlockArea;
}

void BlockWriter::writeMcuRow() {
  for (size_t index = 0; index < rows_.size(); index++) takeDcDifferences(static_cast<int>(index));
  for (size_t first = 0; first < order_.size(); first += kBlocksAtOnce) {
    list(std::span(order_).subspan(first, std::min(kBlocksAtOnce, order_.size() - first)));
  }
  mcuRow_++;
  if (!hasTables_ && waitingSymbols_ > kMostWaitingSymbols) writeHeaders(true);
  if (hasTables_) writeChunks();
}

void BlockWriter::takeDcDifferences(int component) {
  Rows& rows = rows_[component];
  const int across = frame_.components[component].across;
  const int down = frame_.components[component].down;
  const int visibleRows = rows.visible.height - mcuRow_ * down;
  int16_t* first = blocks(component, 0);
  int lastDc = rows.lastDc;
  for (int left = 0; left < rows.visible.width; left += across) {
    for (int y = 0; y < down; y++) {
      for (int x = left; x < left + across; x++) {
        int16_t* block = first + (y * rows.blocksPerRow + x) * kBlockArea;
        if (x < rows.visible.width && y < visibleRows) {
          const int dc = block[0];
          block[0] = static_cast<int16_t>(dc - std::exchange(lastDc, dc));
        } else {
          std::fill_n(block, kBlockArea, 0);
        }
      }
    }
  }
  rows.lastDc = lastDc;
}

void BlockWriter::list(std::span<const BlockRef> order) {
  if (chunks_.empty() || chunks_.back().count + order.size() * kBlockArea > kChunkSymbols) {
    chunks_.push_back({Buffer(kChunkSymbols * sizeof(uint16_t)), Buffer(kChunkSymbols * sizeof(uint16_t))});
  }
  Chunk& chunk = chunks_.back();
  const size_t added =
      kernels<JpegSymbolKernels>().list(blocks(0, 0), order.data(), order.size(), shortsOf(chunk.symbols) + chunk.count,
                                        shortsOf(chunk.values) + chunk.count);
  chunk.count += added;
  waitingSymbols_ += added;
}

void BlockWriter::finish() {
  if (!hasTables_) writeHeaders(false);
  writeChunks();
  if (pending_.count > 0) {
    const auto last = static_cast<uint8_t>((pending_.bits << 8 | 0xff) >> pending_.count);
    writeStuffed({&last, 1});
  }
  target_.write(std::array<uint8_t, 2>{0xff, kEndOfImage});
}

void BlockWriter::writeHeaders(bool codesEverySymbol) {
  for (Chunk& chunk : chunks_) count(shortsOf(chunk.symbols), chunk.count, occurrences_);
  for (int symbol = 0; symbol < kSymbolCount && codesEverySymbol; symbol++)
    occurrences_[symbol] += canOccur(symbol) ? 1 : 0;

  ByteWriter writer;
  const bool isWide = writeQuantTables(writer, quantTables_);
  writeFrameHeader(writer, isWide ? kExtendedFrame : kBaselineFrame, frame_);
  const int usedSymbols = takesChromaTables(frame_, 1) ? kSymbolCount : kChromaSymbols;
  for (int first = 0; first < usedSymbols; first += kAcSymbols) writeHuffmanTable(writer, first);
  writeScanHeader(writer, frame_);
  target_.write(writer.span());
  hasTables_ = true;
}

void BlockWriter::writeHuffmanTable(ByteWriter& writer, int firstSymbol) {
  const CodeSpecification table = optimalCode(std::span(occurrences_).subspan(firstSymbol, kAcSymbols));
  beginSegment(writer, kHuffmanTables, 1 + table.counts.size() + table.symbols.size());
  writer.u8(((firstSymbol & kAcSymbols) != 0 ? 0x10 : 0) + firstSymbol / kChromaSymbols);
  writer.bytes(table.counts);
  writer.bytes(table.symbols);

  auto symbol = table.symbols.begin();
  uint32_t code = 0;
  for (uint32_t length = 1; length <= table.counts.size(); length++, code *= 2) {
    for (int i = 0; i < table.counts[length - 1]; i++, code++, ++symbol) {
      const uint32_t size = *symbol % 16;
      codeWords_[firstSymbol + *symbol] = code << size << kCodeWordShift | (length + size);
    }
  }
}

void BlockWriter::writeChunks() {
  Buffer bytes(kChunkSymbols * sizeof(uint32_t));
  for (Chunk& chunk : chunks_) {
    const uint8_t* end = kernels<JpegSymbolKernels>().write(shortsOf(chunk.symbols), shortsOf(chunk.values),
                                                            chunk.count, codeWords_.data(), pending_, bytes.data());
    writeStuffed(bytes.span().first(end - bytes.data()));
    chunk = {};
  }
  chunks_.clear();
}

void BlockWriter::writeStuffed(ByteSpan bytes) {
  Buffer stuffed(bytes.size() * 2);
  size_t size = 0;
  while (!bytes.empty()) {
    const size_t length = std::min(textOf(bytes).find('\xff'), bytes.size() - 1) + 1;
    std::memcpy(stuffed.data() + size, bytes.data(), length);
    size += length;
    if (bytes[length - 1] == 0xff) stuffed.data()[size++] = 0;
    bytes = bytes.subspan(length);
  }
  target_.write(stuffed.span().first(size));
}

}  // namespace pixmill::jpeg
