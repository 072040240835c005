#include "formats/png/png_reader.h"

#include <mutex>
#include <optional>
#include <utility>

#include "core/error.h"
#include "formats/png/canvas.h"
#include "formats/png/png_file.h"
#include "strips/raster.h"

namespace pixmill::png {
namespace {

class PngStrips final : public StripSource {
 public:
  PngStrips(RasterInfo info, std::shared_ptr<const PngFile> file, Context& context)
      : StripSource(std::move(info)), file_(std::move(file)), rows_(*file_, context) {}

  const Strip* next() override {
    const int y = strip_[0].end();
    if (y == info().size.height) return nullptr;
    strip_[0] = {rows_.next(), 0, y, 1};
    return &strip_;
  }

 private:
  std::shared_ptr<const PngFile> file_;
  RowReader rows_;
  Strip strip_;
};

class PngReader final : public StreamingReader {
 public:
  explicit PngReader(const Source& source) : file_(std::make_shared<const PngFile>(source)) {}

  const PngFile& file() const { return *file_; }
  const Header& header() const override { return file_->header(); }

  Strips strips(const LoadRequest& request, Context& context) const override {
    context.checkSize(header().size);
    if (request.frame < 0 || request.frame >= header().frames) {
      throw Error(ErrorCode::OperationFailed, "it has no frame " + std::to_string(request.frame + 1));
    }
    if (file_->isAnimated()) return composedFrame(request.frame, context);
    const PixelLayout layout = file_->description().format().decodedLayout(header().size).pixels();
    return std::make_unique<PngStrips>(rasterInfo(header().size, layout, context), file_, context);
  }

  bool looksTruncated() const override { return !file_->description().isOver(); }

 private:
  Strips composedFrame(int frame, Context& context) const {
    const std::lock_guard lock(mutex_);
    // The canvas is put back only when it is whole, so that a failed frame leaves nothing behind.
    std::optional<Canvas> canvas = std::exchange(canvas_, std::nullopt);
    if (!canvas || frame < drawnFrames_ - 1) {
      canvas.emplace(file_->description());
      drawnFrames_ = 0;
    }
    for (; drawnFrames_ <= frame; drawnFrames_++) {
      canvas->beginFrame(file_->description().frames()[drawnFrames_]);
      RowReader rows(*file_, context, drawnFrames_);
      for (int y = 0; y < rows.layout().size.height; y++) canvas->draw(y, rows.next());
    }
    Strips picture = stripsOf(rasterInfo(canvas->layout().size, canvas->layout().pixels(), context),
                              SharedBytes::copyOf(canvas->samples()));
    canvas_ = std::move(canvas);
    return picture;
  }

  std::shared_ptr<const PngFile> file_;
  mutable std::mutex mutex_;
  mutable std::optional<Canvas> canvas_;
  mutable int drawnFrames_ = 0;
};

}  // namespace

std::unique_ptr<Reader> openReader(const Source& source) { return std::make_unique<PngReader>(source); }

const PngFile* pngFileOf(const Reader& reader) {
  const auto* png = dynamic_cast<const PngReader*>(&reader);
  return png == nullptr ? nullptr : &png->file();
}

}  // namespace pixmill::png
