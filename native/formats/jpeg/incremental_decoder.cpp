#include "formats/jpeg/incremental_decoder.h"

#include <algorithm>
#include <cstdint>

#include "formats/input_queue.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/reduction.h"
#include "formats/jpeg/row_reader.h"

namespace pixmill::jpeg {
namespace {

class IncrementalDecoder final : public Decoder {
 public:
  explicit IncrementalDecoder(Context& context) : context_(context), decompressor_(context) {}

  void append(ByteSpan bytes) override {
    if (!isDone_) input_.append(bytes);
  }

  void endOfInput() override { input_.end(); }

  const Header* readHeader() override {
    while (!description_ && !tryHeader()) {
      if (!passOn()) return nullptr;
    }
    return &description_->header;
  }

  void setWantedSize(Size wanted) override {
    if (description_ && layout_.size.empty()) shrink_ = shrinkFor(description_->frame.size, wanted);
  }

  bool readRows(RowSink& sink) override {
    if (isDone_) return true;
    if (readHeader() == nullptr) return false;
    // So that passes which are already out of date are not shown.
    if (description_->frame.progressive) passOn();
    while (!tryRows(sink)) {
      if (!passOn()) return false;
    }
    return true;
  }

 private:
  /// Gives libjpeg more bytes, or the news that there are none. False when it must wait.
  bool passOn() {
    const ByteSpan bytes = input_.take(std::min(input_.pending().size(), bytesAtOnce()));
    if (!bytes.empty()) {
      if (!description_) head_.append(bytes);
      decompressor_.append(bytes);
      return true;
    }
    if (!input_.ended() || hasAllInput_) return false;
    hasAllInput_ = true;
    decompressor_.endOfInput();
    return true;
  }

  /// With 512 bytes in hand for each block of an MCU, libjpeg-turbo passes over impossible codes in silence.
  /// Half of that leaves room for the bytes that it has not used yet.
  size_t bytesAtOnce() {
    constexpr size_t kPerBlock = 256;
    if (!description_) return kPerBlock;
    const Frame& frame = description_->frame;
    if (frame.progressive || frame.arithmetic) return SIZE_MAX;
    return kPerBlock * (frame.hasSeveralScans ? 1 : decompressor_.info()->blocks_in_MCU);
  }

  bool tryHeader() {
    try {
      if (!decompressor_.readHeader()) return false;
    } catch (const Error& error) {
      // Our own parser names the cause better, if it can find one.
      if (error.code() == ErrorCode::Corrupt) throwIfUnsupported();
      throw;
    }
    description_ = std::make_unique<const Description>(describe(Source(SharedBytes(std::move(head_)))));
    decompressor_.checkMatches(description_->frame);
    return true;
  }

  bool tryRows(RowSink& sink) {
    const Frame& frame = description_->frame;
    // libjpeg's arithmetic decoder cannot wait for more bytes.
    if (frame.arithmetic && !hasAllInput_) return false;
    if (layout_.size.empty()) start(frame, sink);
    if (!(frame.hasSeveralScans ? readPasses(sink) : readLines(sink))) return false;
    if (!frame.hasSeveralScans) decompressor_.checkScansComplete();
    isDone_ = true;
    sink.endFrame();
    return true;
  }

  void throwIfUnsupported() {
    try {
      head_.append(input_.pending());
      describe(Source(SharedBytes(std::move(head_))));
    } catch (const Error& error) {
      if (error.code() == ErrorCode::UnsupportedFeature) throw;
    }
  }

  void start(const Frame& frame, RowSink& sink) {
    context_.checkSize(frame.size);
    jpeg_decompress_struct* info = decompressor_.info();
    info->jpeg_color_space = colourSpaceOf(frame.colours);
    info->scale_num = 1;
    info->scale_denom = shrink_;
    info->do_block_smoothing = FALSE;
    info->buffered_image = frame.hasSeveralScans ? TRUE : FALSE;
    decompressor_.run([&] { jpeg_start_decompress(info); });
    line_ = Buffer(size_t{info->output_width} * info->output_components);
    layout_ = rowLayoutOf(frame, shrink_);
    sink.beginFrame(layout_);
  }

  bool readLines(RowSink& sink) {
    jpeg_decompress_struct* info = decompressor_.info();
    while (info->output_scanline < info->output_height) {
      const auto y = static_cast<int>(info->output_scanline);
      JSAMPROW line = line_.data();
      if (decompressor_.run([&] { return jpeg_read_scanlines(info, &line, 1); }) == 0) return false;
      if (layout_.model == ColourModel::Cmyk) invert(line_.span());
      if (y < layout_.size.height) sink.row(y, line_.span().first(layout_.rowBytes()));
    }
    return true;
  }

  /// Shows the newest complete scan, unless it has been shown.
  bool readPasses(RowSink& sink) {
    jpeg_decompress_struct* info = decompressor_.info();
    int status = JPEG_REACHED_SOS;
    while (status != JPEG_SUSPENDED && status != JPEG_REACHED_EOI) {
      decompressor_.checkProgress();
      status = decompressor_.run([&] { return jpeg_consume_input(info); });
    }
    const bool isLast = status == JPEG_REACHED_EOI;
    if (isLast) decompressor_.checkScansComplete();
    const int scan = info->input_scan_number - (isLast ? 0 : 1);
    if (scan > shownScan_) {
      decompressor_.run([&] { jpeg_start_output(info, scan); });
      readLines(sink);
      decompressor_.run([&] { jpeg_finish_output(info); });
      shownScan_ = scan;
    }
    return isLast;
  }

  Context& context_;
  Decompressor decompressor_;
  /// What libjpeg has not been given yet.
  InputQueue input_;
  /// The input so far, until the header is complete.
  Buffer head_;
  std::unique_ptr<const Description> description_;
  int shrink_ = 1;
  /// Empty until the rows begin.
  FrameLayout layout_;
  Buffer line_;
  int shownScan_ = 0;
  bool hasAllInput_ = false;
  bool isDone_ = false;
};

}  // namespace

std::unique_ptr<Decoder> incrementalDecoder(Context& context) { return std::make_unique<IncrementalDecoder>(context); }

}  // namespace pixmill::jpeg
