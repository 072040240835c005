#include "formats/png/png_decoder.h"

#include "core/error.h"
#include "formats/png/canvas.h"
#include "formats/png/description.h"
#include "formats/png/scanlines.h"

namespace pixmill::png {
namespace {

class PngDecoder final : public Decoder {
 public:
  explicit PngDecoder(Context& context) : context_(context) {}

  void append(ByteSpan bytes) override {
    if (used_ == input_.size()) input_.resize(used_ = 0);
    input_.append(bytes);
  }

  void endOfInput() override { hasAllInput_ = true; }

  const Header* readHeader() override {
    while (!description_.isReady() && !description_.isOver()) {
      if (!readEvent()) break;
    }
    if (description_.isReady()) return &description_.header();
    if (hasAllInput_ || description_.isOver()) description_.finish(false);
    return nullptr;
  }

  bool readRows(RowSink& sink) override {
    if (readHeader() == nullptr) return false;
    while (!isFinished_) {
      if (scanlines_) passOnRows(sink);
      if (scanlines_ && (description_.isOver() || chunks_.head().type == kFrameControl)) {
        endFrame(sink);
        if (!description_.isOver() && sink.wantsPause()) return false;
      }
      if (begunFrames_ < description_.frames().size()) beginFrame(sink);
      if (!description_.isOver() && readEvent()) continue;
      if (!description_.isOver() && !hasAllInput_) return false;
      finish(sink);
    }
    return true;
  }

 private:
  /// False when it needs more input.
  bool readEvent() {
    ByteSpan unread = ByteSpan(input_.span()).subspan(used_);
    if (!hasSignature_) {
      if (unread.size() < kSignature.size()) return false;
      if (!textOf(unread).starts_with(kSignature)) throw corruptError("it does not begin as a PNG does");
      unread = unread.subspan(kSignature.size());
      hasSignature_ = true;
    }
    const auto event = chunks_.next(unread);
    used_ = input_.size() - unread.size();
    if (event) handle(*event);
    return event.has_value();
  }

  void handle(const ChunkStream::Event& event) {
    using Step = ChunkStream::Step;
    const ChunkHead& head = chunks_.head();
    if (event.step == Step::Begin) {
      wantsContents_ = description_.begin(head, 0);
      contents_ = {};
    } else if (head.holdsPixels() && scanlines_) {
      if (event.step == Step::EndDamaged) throw corruptError("its pixel data fails its checksum");
      scanlines_->feed(event.contents);
    } else if (wantsContents_) {
      contents_.append(event.contents);
      if (event.step == Step::End) description_.read(head, contents_.span());
      if (event.step == Step::EndDamaged) description_.readDamaged(head);
    }
  }

  void beginFrame(RowSink& sink) {
    context_.checkSize(description_.header().size);
    const Frame& frame = description_.frames()[begunFrames_++];
    layout_ = description_.format().decodedLayout(frame.area.size());
    scanlines_ = std::make_unique<Scanlines>(description_.format(), layout_.size, !description_.isAnimated());
    shownRows_ = 0;
    if (description_.isAnimated()) {
      if (!canvas_) canvas_ = std::make_unique<Canvas>(description_);
      canvas_->beginFrame(frame);
    }
    sink.beginFrame(canvas_ ? canvas_->layout() : layout_);
  }

  void passOnRows(RowSink& sink) {
    for (Scanlines::Rows rows; (rows = scanlines_->next()).count > 0;) {
      context_.checkCancelled();
      if (!canvas_) {
        for (int i = 0; i < rows.count; i++) sink.row(rows.y + i, {rows.pixels, layout_.rowBytes()});
      } else if (!description_.format().interlaced) {
        canvas_->draw(rows.y, rows.pixels);
        showCanvas(sink, description_.frames()[begunFrames_ - 1].area.y + rows.y + 1);
      }
    }
    if (scanlines_->isComplete()) scanlines_->readToEnd(context_);
  }

  void showCanvas(RowSink& sink, int bottom) {
    for (; shownRows_ < bottom; shownRows_++) sink.row(shownRows_, canvas_->row(shownRows_));
  }

  void endFrame(RowSink& sink) {
    if (!scanlines_->isSound()) throw corruptError("pixel data is missing");
    if (canvas_ && description_.format().interlaced) {
      for (int y = 0; y < layout_.size.height; y++) canvas_->draw(y, scanlines_->gatheredRow(y));
    }
    if (canvas_) showCanvas(sink, canvas_->layout().size.height);
    scanlines_.reset();
    sink.endFrame();
  }

  void finish(RowSink& sink) {
    if (scanlines_) {
      const bool isCut = chunks_.isInsideChunk() && chunks_.head().holdsPixels();
      if (isCut || !scanlines_->isSound()) throw truncatedError();
      endFrame(sink);
    }
    description_.finish(input_.size() - used_ > ChunkHead::kCrcSize);
    for (const std::string& warning : description_.header().warnings) context_.warn(warning);
    isFinished_ = true;
  }

  Context& context_;
  Buffer input_;
  size_t used_ = 0;
  bool hasAllInput_ = false;
  bool hasSignature_ = false;
  bool isFinished_ = false;

  ChunkStream chunks_;
  Description description_;
  bool wantsContents_ = false;
  Buffer contents_;

  size_t begunFrames_ = 0;
  FrameLayout layout_;
  std::unique_ptr<Scanlines> scanlines_;
  std::unique_ptr<Canvas> canvas_;
  int shownRows_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> newDecoder(Context& context) { return std::make_unique<PngDecoder>(context); }

}  // namespace pixmill::png
