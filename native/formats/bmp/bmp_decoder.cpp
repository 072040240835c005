#include "formats/bmp/bmp_decoder.h"

#include <algorithm>
#include <cstring>

#include "core/byte_reader.h"
#include "core/source.h"
#include "formats/bmp/dib.h"
#include "formats/frame.h"
#include "formats/queued_decoder.h"

namespace pixmill {
namespace {

constexpr uint32_t kLargestPalette = 1 << 16;

// What a run of length zero means.
constexpr uint8_t kEndOfRow = 0;
constexpr uint8_t kEndOfPicture = 1;
constexpr uint8_t kMove = 2;

class BmpDecoder final : public QueuedDecoder {
 public:
  explicit BmpDecoder(Context& context) : QueuedDecoder(context) {}

  void completeHeader(Header& header, const Source& source) const override {
    if (dib_->profileSize == 0) return;
    const uint64_t offset = dibOffset_ + dib_->profileOffset;
    if (offset + dib_->profileSize <= source.size()) {
      header.metadata.icc = source.slice(offset, dib_->profileSize);
    } else {
      header.warnings.emplace_back("its colour profile is missing from the file, and was ignored");
    }
  }

  uint64_t leastInputSize() const override {
    return pixelOffset_ + (dib_->isRunLength ? 0 : dib_->stride() * dib_->size.height);
  }

 private:
  bool parseHeader() override {
    if (!dib_ && !parseDib()) return false;
    // The pixels' offset outranks the number of colours, but some writers leave it out.
    const uint64_t start = input_.position();
    const bool isOffsetValid = pixelOffset_ > start || (pixelOffset_ == start && dib_->bits > 8);
    if (!isOffsetValid) {
      if (dib_->colourCount > kLargestPalette) throw corruptError("it states too many colours");
      pixelOffset_ = start + dib_->paletteBytes();
    }
    const uint64_t tableBytes = std::min({dib_->paletteBytes(), pixelOffset_ - start, uint64_t{256 * 4}});
    if (!input_.has(tableBytes)) return false;
    dib_->readPalette(input_.pending().first(tableBytes));
    input_.skip(pixelOffset_ - start);

    header_.size = dib_->size;
    header_.indexed = dib_->bits <= 8;
    header_.hasAlpha = dib_->hasAlpha;
    header_.metadata = dib_->metadata;
    if (header_.indexed && dib_->profileSize == 0 && dib_->palette.isGrey()) header_.model = ColourModel::Grey;
    return true;
  }

  bool parseDib() {
    if (!input_.has(2)) return false;
    dibOffset_ = dibOffsetIn(input_.pending());
    if (!input_.has(dibOffset_ + Dib::kLeadSize)) return false;
    const size_t length = Dib::headerLength(input_.pending().subspan(dibOffset_));
    if (!input_.has(dibOffset_ + length)) return false;
    pixelOffset_ = ByteReader(input_.take(dibOffset_).last(4), std::endian::little).u32();
    dib_ = std::make_unique<Dib>(input_.pending());
    input_.skip(length);
    return true;
  }

  bool decodeRows(RowSink& sink) override {
    if (row_.size() == 0) {
      row_ = Buffer(layoutOf(header_).rowBytes());
      if (dib_->isRunLength) expanded_ = Buffer(dib_->size.width * runUnit());
      sink.beginFrame(layoutOf(header_));
    }
    while (y_ < dib_->size.height) {
      if (!(dib_->isRunLength ? decodeRun(sink) : decodePlainRow(sink))) return false;
    }
    sink.endFrame();
    return true;
  }

  bool decodePlainRow(RowSink& sink) {
    if (!input_.has(dib_->stride())) return false;
    yieldRow(input_.take(dib_->stride()), sink);
    return true;
  }

  void yieldRow(ByteSpan packed, RowSink& sink) {
    dib_->unpackRow(packed, layoutOf(header_).channels(), row_.data());
    sink.row(dib_->isTopDown ? y_ : dib_->size.height - 1 - y_, row_.span());
    y_++;
  }

  size_t runUnit() const { return dib_->bits == 24 ? 3 : 1; }

  bool decodeRun(RowSink& sink) {
    if (!input_.has(2)) return false;
    const uint8_t count = input_.pending()[0];
    const uint8_t escape = input_.pending()[1];
    const size_t literalBytes = (size_t{escape} * dib_->bits + 15) / 16 * 2;
    const size_t length = count > 0 ? 1 + runUnit() : escape < kMove ? 2 : escape == kMove ? 4 : 2 + literalBytes;
    if (!input_.has(length)) return false;
    const ByteSpan code = input_.take(length);
    if (count > 0) {
      expand(code.subspan(1), count, true);
    } else if (escape == kEndOfRow) {
      moveTo(0, y_ + 1, sink);
    } else if (escape == kEndOfPicture) {
      moveTo(0, dib_->size.height, sink);
    } else if (escape == kMove) {
      moveTo(int64_t{x_} + code[2], int64_t{y_} + code[3], sink);
    } else {
      expand(code.subspan(2), escape, false);
    }
    return true;
  }

  /// Pixels past the end of the row are dropped: some writers encode the padding too.
  void expand(ByteSpan from, int count, bool isRepeated) {
    count = std::min(count, dib_->size.width - x_);
    const size_t unit = runUnit();
    uint8_t* to = expanded_.data() + x_ * unit;
    for (int i = 0; i < count; i++) {
      const size_t at = isRepeated ? 0 : i;
      if (dib_->bits == 4) {
        *to++ = i % 2 == 0 ? from[at / 2] >> 4 : from[at / 2] & 15;
      } else {
        for (size_t byte = 0; byte < unit; byte++) *to++ = from[at * unit + byte];
      }
    }
    x_ += count;
  }

  /// The pixels that are passed over get the first colour.
  void moveTo(int64_t column, int64_t row, RowSink& sink) {
    const auto [width, height] = dib_->size;
    const auto x = static_cast<int>(std::min<int64_t>(column, width));
    const auto y = static_cast<int>(std::min<int64_t>(row, height));
    blankPixels_ += int64_t{y - y_} * width + x - x_;
    checkBlankPixels(blankPixels_);
    const auto blankTo = [&](int end) {
      std::memset(expanded_.data() + x_ * runUnit(), 0, (end - x_) * runUnit());
      x_ = end;
    };
    for (; y_ < y; x_ = 0) {
      blankTo(width);
      yieldRow(expanded_.span(), sink);
    }
    blankTo(x);
  }

  size_t dibOffset_ = 0;
  uint64_t pixelOffset_ = 0;
  std::unique_ptr<Dib> dib_;
  Buffer row_;
  Buffer expanded_;
  int x_ = 0;
  int y_ = 0;
  int64_t blankPixels_ = 0;
};

}  // namespace

size_t dibOffsetIn(ByteSpan head) { return kBmpFileHeaderSize * (textOf(head).starts_with("BA") ? 2 : 1); }

std::unique_ptr<Decoder> newBmpDecoder(Context& context) { return std::make_unique<BmpDecoder>(context); }

}  // namespace pixmill
