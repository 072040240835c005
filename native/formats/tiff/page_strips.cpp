#include "formats/tiff/page_strips.h"

#include <cstring>

#include "core/thread_pool.h"

namespace pixmill::tiff {
namespace {

/// Less is not worth waking a thread for, and more leaves the cache.
constexpr size_t kBytesForAThread = size_t{256} << 10;
/// No more rows of segments are started at once after this.
constexpr size_t kMostBytesAtOnce = size_t{32} << 20;

/// The rows of one piece, with all the planes that are shown.
class PieceRows {
 public:
  PieceRows(const Segments& segments, const Rect& piece, Context& context)
      : segments_(segments), page_(segments.page()), width_(piece.width) {
    const int shown = page_.colourSamples() + (page_.alphaSample >= 0 ? 1 : 0);
    for (int i = 0; i < (page_.hasSeparatePlanes ? shown : 1); i++) {
      planes_.push_back(segments.read(piece, i < page_.colourSamples() ? i : page_.alphaSample, context));
    }
  }

  void restore(int y, int plane, uint8_t* out) {
    segments_.restoreRow(planes_[plane].data() + page_.storedRowBytes() * y, width_, scratch_, out);
  }

  /// Valid until the next call.
  SampleRows samplesAt(int y) {
    restored_.resize(page_.storedRowBytes() * planes_.size());
    SampleRows rows;
    rows.fill(restored_.data());
    for (int plane = 0; plane < std::ssize(planes_); plane++) {
      uint8_t* const row = restored_.data() + page_.storedRowBytes() * plane;
      restore(y, plane, row);
      rows[plane] = row;
    }
    return rows;
  }

 private:
  const Segments& segments_;
  const Page& page_;
  int width_;
  std::vector<SharedBytes> planes_;
  Buffer scratch_;
  Buffer restored_;
};

/// Appends the pieces whose top is `y`, and gives their height.
int addPiecesAt(int y, const Segments& segments, std::vector<Rect>& pieces) {
  for (int x = 0; x < segments.page().size.width; x += pieces.back().width) pieces.push_back(segments.pieceAt(x, y));
  return pieces.back().height;
}

class PageStrips final : public StripSource {
 public:
  PageStrips(std::unique_ptr<const Segments> segments, RasterInfo info, const FloatScale& scale, Rect region,
             Context& context)
      : StripSource(std::move(info)),
        segments_(std::move(segments)),
        scale_(scale),
        region_(region),
        stride_(layout().rowBytes(page().size.width)),
        context_(context) {}

  const Strip* next() override {
    const int top = strip_[0].end();
    if (top == page().size.height) return nullptr;
    const size_t threads = availableThreads();
    std::vector<Rect> pieces;
    int rows = 0;
    do {
      rows += addPiecesAt(top + rows, *segments_, pieces);
    } while (top + rows < page().size.height && stride_ * rows < kMostBytesAtOnce &&
             (stride_ * rows < kBytesForAThread * threads || pieces.size() % threads != 0));
    if (pixels_.size() < stride_ * rows) pixels_ = Buffer(stride_ * rows);
    strip_[0] = {pixels_.data(), stride_, top, rows};
    parallelFor(static_cast<int>(pieces.size()), [&](int index) { decode(pieces[index]); });
    return &strip_;
  }

 private:
  const Page& page() const { return segments_->page(); }

  void decode(const Rect& piece) {
    uint8_t* out = pixels_.data() + stride_ * (piece.y - strip_[0].first) + layout().rowBytes(piece.x);
    if (!region_.empty() && region_.intersect(piece).empty()) {
      for (int y = 0; y < piece.height; y++, out += stride_) std::memset(out, 0, layout().rowBytes(piece.width));
      return;
    }
    PieceRows rows(*segments_, piece, context_);
    const bool isAsShown = isStoredAsShown(page());
    for (int y = 0; y < piece.height; y++, out += stride_) {
      context_.checkCancelled();
      isAsShown ? rows.restore(y, 0, out) : convertRow(page(), layout(), scale_, rows.samplesAt(y), piece.width, out);
    }
  }

  std::unique_ptr<const Segments> segments_;
  FloatScale scale_;
  Rect region_;
  size_t stride_;
  Context& context_;
  Buffer pixels_;
  Strip strip_;
};

}  // namespace

Strips stripsOfPage(std::unique_ptr<const Segments> segments, RasterInfo info, const FloatScale& scale, Rect region,
                    Context& context) {
  return std::make_unique<PageStrips>(std::move(segments), std::move(info), scale, region, context);
}

FloatSurvey surveyOf(const Segments& segments, double noData, Context& context) {
  FloatSurvey survey(noData);
  for (int top = 0; top < segments.page().size.height;) {
    std::vector<Rect> pieces;
    top += addPiecesAt(top, segments, pieces);
    for (const Rect& piece : pieces) {
      PieceRows rows(segments, piece, context);
      for (int y = 0; y < piece.height; y++) {
        context.checkCancelled();
        survey.add(segments.page(), rows.samplesAt(y), piece.width);
      }
    }
  }
  return survey;
}

uint64_t memoryToDecode(const Page& page) {
  const double rows = page.needsLibtiff() ? page.size.height : pieceHeightOf(page);
  // Compressed, decompressed and converted.
  const double stored =
      2.0 * static_cast<double>(page.storedRowBytes()) * (page.hasSeparatePlanes ? page.colourSamples() : 1);
  return static_cast<uint64_t>(
      std::min(0x1p50, rows * (stored + static_cast<double>(page.layout().rowBytes(page.size.width)))));
}

}  // namespace pixmill::tiff
