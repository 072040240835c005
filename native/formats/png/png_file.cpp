#include "formats/png/png_file.h"

#include <algorithm>

#include "core/byte_reader.h"
#include "core/error.h"
#include "formats/png/deflate/checksums.h"

namespace pixmill::png {
namespace {

constexpr uint64_t kWindowSize = uint64_t{64} << 10;

/// Reads ahead, so that a file of many small chunks does not cost a system call for each.
class Window {
 public:
  explicit Window(const Source& source) : source_(source), bytes_(source.slice(0, source.head().size())) {}

  /// Offsets must not go back.
  ByteSpan at(uint64_t offset, uint64_t length) {
    const uint64_t end = start_ + bytes_.size();
    if (offset + length > end) {
      const uint64_t ahead = offset > end + kWindowSize / 8 ? 0 : std::min(kWindowSize, source_.size() - offset);
      bytes_ = source_.slice(offset, std::max(length, ahead));
      start_ = offset;
    }
    return bytes_.span().subspan(offset - start_, length);
  }

 private:
  const Source& source_;
  SharedBytes bytes_;
  uint64_t start_ = 0;
};

}  // namespace

PngFile::PngFile(Source source) : source_(std::move(source)) {
  Window window(source_);
  uint64_t offset = kSignature.size();
  while (!description_.isOver() && offset + ChunkHead::kSize <= source_.size()) {
    const ChunkHead head = ChunkHead::from(window.at(offset, ChunkHead::kSize));
    const uint64_t end = offset + ChunkHead::kSize + head.length + ChunkHead::kCrcSize;
    if (description_.begin(head, offset) && end <= source_.size()) {
      ByteReader chunk(window.at(offset + ChunkHead::kSize, head.length + ChunkHead::kCrcSize));
      const ByteSpan contents = chunk.bytes(head.length);
      if (crcOf(contents, crcOf(bigEndian(head.type))) == chunk.u32()) {
        description_.read(head, contents);
      } else {
        description_.readDamaged(head);
      }
    }
    offset = end;
  }
  description_.finish(offset < source_.size());
}

RowReader::RowReader(const PngFile& file, Context& context, int frame)
    : file_(file),
      context_(context),
      layout_(file.description().format().decodedLayout(file.description().frames().at(frame).area.size())),
      scanlines_(file.description().format(), layout_.size, false),
      offset_(file.description().frames()[frame].offset) {}

const uint8_t* RowReader::next() {
  const bool interlaced = file_.description().format().interlaced;
  while (interlaced && !scanlines_.isComplete()) nextRows();
  const uint8_t* row = interlaced ? scanlines_.gatheredRow(y_) : nextRows().pixels;
  if (++y_ == layout_.size.height) checkEnd();
  return row;
}

Scanlines::Rows RowReader::nextRows() {
  context_.checkCancelled();
  while (true) {
    const Scanlines::Rows rows = scanlines_.next();
    if (rows.count > 0) return rows;
    if (!feedMore()) throw missingData();
  }
}

/// Passes on one more window of the frame's data. False when there is none.
bool RowReader::feedMore() {
  const Source& source = file_.source();
  if (isPastData_ || offset_ >= source.size()) return false;
  const uint64_t limit = offset_ < source.head().size() ? source.head().size() : source.size();
  const SharedBytes window = source.slice(offset_, std::min(kWindowSize, limit - offset_));
  offset_ += window.size();
  ByteSpan unread = window.span();
  while (const auto event = chunks_.next(unread)) {
    const ChunkHead& head = chunks_.head();
    isPastData_ = !head.isValid() || head.type == kEnd || head.type == kFrameControl;
    if (isPastData_) break;
    if (!head.holdsPixels()) continue;
    if (event->step == ChunkStream::Step::EndDamaged) throw corruptError("its pixel data fails its checksum");
    scanlines_.feed(event->contents);
  }
  return true;
}

void RowReader::checkEnd() {
  const auto isInsideData = [&] { return !isPastData_ && chunks_.isInsideChunk() && chunks_.head().holdsPixels(); };
  while (!scanlines_.readToEnd(context_) || isInsideData()) {
    if (!feedMore()) break;
  }
  if (isInsideData() || !scanlines_.isSound()) throw missingData();
}

Error RowReader::missingData() const { return isPastData_ ? corruptError("pixel data is missing") : truncatedError(); }

}  // namespace pixmill::png
