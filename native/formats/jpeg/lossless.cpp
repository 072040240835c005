#include "formats/jpeg/lossless.h"

#include <algorithm>

#include "formats/jpeg/block_writer.h"
#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/metadata_segments.h"
#include "formats/jpeg/plane_decoder.h"
#include "kernels/jpeg_steps.h"

namespace pixmill::jpeg {
namespace {

/// Few programs read arithmetic coding, so such a file is coded anew.
bool keepsBytes(const Frame& frame, Turn turn) { return turn == Turn{} && !frame.arithmetic; }

void copyRange(const Source& source, uint64_t start, uint64_t end, Target& target) {
  constexpr uint64_t kPiece = uint64_t{1} << 20;
  for (; start < end; start += kPiece) target.write(source.slice(start, std::min(kPiece, end - start)).span());
}

/// Where the data of a scan ends, and the segment after it, which is the end marker if there is no other.
std::pair<uint64_t, Segment> passScan(const Source& source, SegmentWalker& walker) {
  try {
    Segment next = walker.next();
    while (next.isRestart()) next = walker.next();
    return {next.start, next};
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Truncated) throw;
    return {walker.position() + 1 >= source.size() ? source.size() : walker.position() - 2, {kEndOfImage}};
  }
}

/// What follows the picture (previews, depth maps, video) goes too: no metadata policy could reach into it.
void copyWithoutMetadata(const Source& source, const Frame& frame, Target& target) {
  SegmentWalker walker(source);
  for (Segment segment = walker.next(); segment.marker != kEndOfImage;) {
    if (segment.marker != kStartOfScan) {
      if (!segment.isMetadata()) copyRange(source, segment.start, segment.end(), target);
      segment = walker.next();
      continue;
    }
    const auto [end, next] = passScan(source, walker);
    copyRange(source, segment.start, end, target);
    if (!frame.hasSeveralScans) break;
    segment = next;
  }
  target.write(std::array<uint8_t, 2>{0xff, kEndOfImage});
}

/// A turn as it acts inside a block.
class BlockTurn {
 public:
  explicit BlockTurn(Turn turn) {
    for (int position = 0; position < kBlockArea; position++) {
      int u = kZigzag[position] % kBlockSide;
      int v = kZigzag[position] / kBlockSide;
      if (turn.transposes) std::swap(u, v);
      sources_[position] = static_cast<uint8_t>(v * kBlockSide + u);
      // A mirror negates the odd frequencies along it.
      signs_[position] = (turn.flipsX && u % 2 == 1) != (turn.flipsY && v % 2 == 1) ? -1 : 1;
    }
  }

  QuantTable apply(const JQUANT_TBL& table) const {
    QuantTable turned{};
    std::ranges::transform(sources_, turned.begin(), [&](int source) { return table.quantval[source]; });
    return turned;
  }

  /// Only a damaged file has values outside the range.
  void apply(const JCOEF* block, int16_t* turned) const {
    constexpr int16_t kLowest = -1024;
    constexpr int16_t kHighest = 1023;
    std::array<int16_t, kBlockArea> values;
    for (int i = 0; i < kBlockArea; i++) values[i] = block[sources_[i]];
    for (int i = 0; i < kBlockArea; i++) {
      values[i] = std::max(kLowest, std::min(kHighest, static_cast<int16_t>(values[i] * signs_[i])));
    }
    std::ranges::copy(values, turned);
  }

 private:
  std::array<uint8_t, kBlockArea> sources_{};
  std::array<int16_t, kBlockArea> signs_{};
};

/// Every block of a file, as a turn shows them.
class TurnedBlocks {
 public:
  TurnedBlocks(const Source& source, const Frame& frame, Turn turn, Context& context)
      : decompressor_(source, context), turn_(turn), blockTurn_(turn), frame_(frame) {
    decompressor_.readHeader();
    decompressor_.checkMatches(frame);
    jvirt_barray_ptr* arrays = decompressor_.run([&] { return jpeg_read_coefficients(decompressor_.info()); });
    decompressor_.checkScansComplete();
    frame_.size = turn.applyTo(frame.size);
    for (int index = 0; index < std::ssize(frame.components); index++) {
      takeComponent(index, arrays[index], frame.planeSize(index, kBlockSide).height);
    }
  }

  const Frame& frame() const { return frame_; }
  const std::vector<QuantTable>& quantTables() const { return quantTables_; }

  /// Does nothing for a row below the picture.
  void copyRow(int component, int y, int16_t* blocks) const {
    const Size turned = frame_.planeSize(component, kBlockSide);
    const Size stored = turn_.applyTo(turned);
    for (int x = 0; x < turned.width && y < turned.height; x++) {
      const auto [column, row] = turn_.applyTo({x, y});
      const JBLOCKROW from = rows_[component][turn_.flipsY ? stored.height - 1 - row : row];
      blockTurn_.apply(from[turn_.flipsX ? stored.width - 1 - column : column], blocks + x * kBlockArea);
    }
  }

 private:
  void takeComponent(int index, jvirt_barray_ptr array, int rowCount) {
    jpeg_decompress_struct* info = decompressor_.info();
    // libjpeg-turbo keeps these arrays in memory, so their rows stay where they are.
    for (int y = 0; y < rowCount; y++) {
      rows_[index].push_back(decompressor_.run(
          [&] { return *info->mem->access_virt_barray(reinterpret_cast<j_common_ptr>(info), array, y, 1, FALSE); }));
    }
    Component& component = frame_.components[index];
    if (turn_.transposes) std::swap(component.across, component.down);
    const QuantTable table = blockTurn_.apply(*info->comp_info[index].quant_table);
    component.quantTable = static_cast<int>(std::ranges::find(quantTables_, table) - quantTables_.begin());
    if (component.quantTable == std::ssize(quantTables_)) quantTables_.push_back(table);
  }

  Decompressor decompressor_;
  Turn turn_;
  BlockTurn blockTurn_;
  Frame frame_;
  std::vector<QuantTable> quantTables_;
  std::array<std::vector<JBLOCKROW>, kMostComponents> rows_;
};

void writeBlocks(const TurnedBlocks& blocks, Target& target, Context& context) {
  const Frame& frame = blocks.frame();
  BlockWriter writer(frame, blocks.quantTables(), target);
  for (int mcuRow = 0; mcuRow < frame.mcuCount().height; mcuRow++) {
    context.checkCancelled();
    for (int index = 0; index < std::ssize(frame.components); index++) {
      const int down = frame.components[index].down;
      for (int y = 0; y < down; y++) blocks.copyRow(index, mcuRow * down + y, writer.blocks(index, y));
    }
    writer.writeMcuRow();
  }
  writer.finish();
}

}  // namespace

void checkDecodes(const Source& source, const Frame& frame, Context& context) {
  PlaneRequest request;
  // At an eighth, most scans of a progressive file would go unread.
  request.shrink.fill(frame.progressive ? 4 : 8);
  PlaneDecoder decoder(source, frame, request, context);
  while (decoder.next() != nullptr) continue;
}

bool canRewrite(const Frame& frame, Turn turn) {
  const Size mcu = frame.mcuSize();
  return (!turn.flipsX || frame.size.width % mcu.width == 0) && (!turn.flipsY || frame.size.height % mcu.height == 0) &&
         frame.blocksPerMcu() <= kMostBlocksPerMcu;
}

uint64_t bytesToRewrite(const Frame& frame, Turn turn) {
  return keepsBytes(frame, turn) && !frame.hasSeveralScans ? 0 : frame.coefficientBytes();
}

void rewrite(const Source& source, const Frame& frame, Turn turn, const Metadata& metadata, Target& target,
             Context& context) {
  target.write(fileStart(frame.colours, metadata).span());
  checkDecodes(source, frame, context);
  if (keepsBytes(frame, turn)) return copyWithoutMetadata(source, frame, target);
  writeBlocks(TurnedBlocks(source, frame, turn, context), target, context);
}

}  // namespace pixmill::jpeg
