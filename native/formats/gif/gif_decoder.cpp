#include "formats/gif/gif_decoder.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "core/content_kind.h"
#include "core/source.h"
#include "core/unicode.h"
#include "formats/frame.h"
#include "formats/gif/gif_parser.h"
#include "formats/lzw_decoder.h"
#include "formats/queued_decoder.h"

namespace pixmill {
namespace {

using Found = GifParser::Found;

/// A code of 12 bits stands for at most 4096 pixels.
constexpr int64_t kMostPixelsPerByte = 2731;

/// Where a row of an interlaced frame goes, and how many rows it stands in for until later passes fill them.
struct Band {
  int y;
  int height;
};

Band interlacedBand(int index, int frameHeight) {
  struct Pass {
    int first, step, height;
  };
  for (const Pass pass : {Pass{0, 8, 8}, Pass{4, 8, 4}, Pass{2, 4, 2}}) {
    const int rows = (frameHeight - pass.first + pass.step - 1) / pass.step;
    if (index < rows) return {pass.first + index * pass.step, pass.height};
    index -= rows;
  }
  return {1 + index * 2, 1};
}

/// RGBA that starts transparent. A row costs memory only once it is used.
class Canvas {
 public:
  explicit Canvas(Size size) : stride_(size_t{4} * size.width), pixels_(stride_ * size.height), isUsed_(size.height) {}

  MutableByteSpan row(int y) {
    const MutableByteSpan row = pixels_.span().subspan(stride_ * y, stride_);
    if (!isUsed_[y]) std::ranges::fill(row, 0);
    isUsed_[y] = true;
    return row;
  }

  MutableByteSpan part(const Rect& area, int y) { return row(area.y + y).subspan(area.x * 4, area.width * 4); }

 private:
  size_t stride_;
  Buffer pixels_;
  std::vector<bool> isUsed_;
};

class GifDecoder final : public QueuedDecoder {
 public:
  explicit GifDecoder(Context& context) : QueuedDecoder(context) {}

  void completeHeader(Header& header, const Source& source) const override {
    const Rect whole = wholeArea();
    GifParser parser;
    std::vector<int> delays;
    bool isOpaque = false;
    header.hasAlpha = false;
    parser.walk(source, [&] {
      const GifFrame& frame = parser.frame();
      const bool showsOpaque = isOpaque || (frame.transparentIndex < 0 && frame.area.intersect(whole) == whole);
      header.hasAlpha = header.hasAlpha || !showsOpaque;
      if (frame.disposal != GifDisposal::Restore) isOpaque = showsOpaque && frame.disposal == GifDisposal::Keep;
      delays.push_back(frame.delay);
    });
    header.frames = static_cast<int>(delays.size());
    header.loop = parser.loop();
    header.decodeBytes = header.size.area() * 6;
    if (header.frames > 1) header.delays = std::move(delays);
    for (const std::string& comment : parser.comments()) {
      if (!comment.empty()) header.metadata.texts.push_back({"Comment", utf8Of(comment), {}});
    }
    for (const std::string& name : parser.unknownApplications()) {
      header.contents.push_back({ContentKind::UnknownBlock, name + " extension"});
    }
    if (!parser.hasTrailer()) header.warnings.emplace_back("it lacks its end mark, so later frames may be missing");
  }

  uint64_t leastInputSize() const override { return firstFramePixels_ / kMostPixelsPerByte; }

 private:
  Rect wholeArea() const { return {0, 0, header_.size.width, header_.size.height}; }

  bool parseHeader() override {
    if (parser_.next(input_) == Found::Nothing) return false;
    // As in browsers, the screen grows to hold the first frame.
    const Rect& first = parser_.frame().area;
    header_.size = {std::max(parser_.screen().width, first.x + first.width),
                    std::max(parser_.screen().height, first.y + first.height)};
    header_.hasAlpha = true;
    header_.indexed = true;
    header_.loop = parser_.loop();
    firstFramePixels_ = first.size().area();
    return true;
  }

  bool decodeRows(RowSink& sink) override {
    if (!canvas_) {
      checkBlankPixels(header_.size.area() - firstFramePixels_);
      canvas_ = std::make_unique<Canvas>(header_.size);
      beginFrame(sink);
    }
    while (!sink.wantsPause()) {
      switch (parser_.next(input_)) {
        case Found::Nothing: return false;
        case Found::Frame: beginNextFrame(sink); break;
        case Found::Pixels: decodePixels(sink); break;
        case Found::EndOfFrame: endFrame(sink); break;
        case Found::EndOfFile: header_.loop = parser_.loop(); return true;
      }
    }
    return false;
  }

  void beginNextFrame(RowSink& sink) {
    for (int y = 0; y < visible_.height && frame_.disposal != GifDisposal::Keep; y++) {
      const MutableByteSpan part = canvas_->part(visible_, y);
      if (beneath_.size() == 0) {
        std::ranges::fill(part, 0);
      } else {
        std::memcpy(part.data(), beneath_.data() + part.size() * y, part.size());
      }
    }
    if (header_.frames++ == 1) header_.delays.push_back(frame_.delay);
    header_.delays.push_back(parser_.frame().delay);
    beginFrame(sink);
  }

  void beginFrame(RowSink& sink) {
    frame_ = parser_.frame();
    visible_ = frame_.area.intersect(wholeArea());
    stream_.resize(0);
    if (!frame_.area.empty()) {
      if (frame_.rootBits < 1 || frame_.rootBits > 11) throw corruptError("a frame's code size is impossible");
      context_.checkSize(frame_.area.size());
      indices_.resize(0);
      indices_.resize(frame_.area.size().area());
      lzw_.start(LzwDecoder::Dialect::Gif, frame_.rootBits, indices_.span());
    }
    rowsDecoded_ = 0;
    isFinal_.assign(header_.size.height, false);
    beneath_.resize(0);
    if (frame_.disposal == GifDisposal::Restore && header_.frames > 1) {
      for (int y = 0; y < visible_.height; y++) beneath_.append(canvas_->part(visible_, y));
    }
    FrameLayout layout = layoutOf(header_);
    layout.delay = frame_.delay;
    sink.beginFrame(layout);
  }

  void decodePixels(RowSink& sink) {
    if (frame_.area.empty() || lzw_.isFinished()) return;
    stream_.append(parser_.pixels());
    lzw_.decode(stream_.span());
    const size_t width = frame_.area.width;
    while (undrawn().size() >= width) drawRow(undrawn().first(width), sink);
  }

  ByteSpan undrawn() const {
    return indices_.span().first(lzw_.produced()).subspan(static_cast<size_t>(frame_.area.width) * rowsDecoded_);
  }

  void drawRow(ByteSpan indices, RowSink& sink) {
    const int index = rowsDecoded_++;
    const Band band = frame_.isInterlaced ? interlacedBand(index, frame_.area.height) : Band{index, 1};
    if (band.y >= visible_.height) return;
    const Palette& palette = parser_.palette();
    const int transparentIndex = frame_.transparentIndex;
    uint8_t* to = canvas_->part(visible_, band.y).data();
    for (const uint8_t colour : indices.first(std::min<size_t>(indices.size(), visible_.width))) {
      // Clear pixels come at random in an optimised animation, so there is no branch on them.
      uint32_t pixel = 0;
      std::memcpy(&pixel, to, 4);
      const uint32_t kept = colour == transparentIndex ? UINT32_MAX : 0;
      pixel = (pixel & kept) | (std::bit_cast<uint32_t>(palette.colours[colour]) & ~kept);
      std::memcpy(to, &pixel, 4);
      to += 4;
    }
    // Only the first frame is on show while it loads.
    if (header_.frames > 1) return;
    const int y = visible_.y + band.y;
    for (int i = 0; i < std::min(band.height, visible_.height - band.y); i++) sink.row(y + i, canvas_->row(y));
    isFinal_[y] = true;
  }

  void endFrame(RowSink& sink) {
    if (!frame_.area.empty() && rowsDecoded_ < frame_.area.height) {
      const int missingRows = frame_.area.height - rowsDecoded_;
      // Some encoders drop their last code, and some stop early on purpose. Anything else is damage.
      if (missingRows > 1 && lzw_.produced() > 0 && !lzw_.isFinished())
        throw corruptError("a frame's pixels break off");
      checkBlankPixels(int64_t{missingRows} * frame_.area.width);
      context_.warn("a frame has fewer pixels than it states");
      drawRow(undrawn(), sink);
    }
    for (int y = 0; y < header_.size.height; y++) {
      if (!isFinal_[y]) sink.row(y, canvas_->row(y));
    }
    sink.endFrame();
  }

  GifParser parser_;
  LzwDecoder lzw_;
  int64_t firstFramePixels_ = 0;
  std::unique_ptr<Canvas> canvas_;
  GifFrame frame_;
  /// The part of the frame that is on the canvas. It starts where the frame does, or is empty.
  Rect visible_;
  /// What the frame covered, if that is to be restored and was not all transparent.
  Buffer beneath_;
  Buffer stream_;
  Buffer indices_;
  int rowsDecoded_ = 0;
  /// The rows that the sink has in their final form.
  std::vector<bool> isFinal_;
};

}  // namespace

std::unique_ptr<Decoder> newGifDecoder(Context& context) { return std::make_unique<GifDecoder>(context); }

}  // namespace pixmill
