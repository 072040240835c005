#include "formats/png/png_reader.h"

#include <cstring>
#include <mutex>
#include <optional>

#include "core/error.h"
#include "formats/png/canvas.h"
#include "formats/png/png_file.h"
#include "picture/colour.h"
#include "picture/strips.h"

namespace pixmill::png {
namespace {

VipsBandFormat bandFormatOf(const FrameLayout& layout) {
  return layout.depth == 8 ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;
}

VImage pictureOf(const SharedBytes& samples, const FrameLayout& layout) {
  return pictureFrom(samples, layout.size, layout.channels(), bandFormatOf(layout));
}

VImage decoded(const std::shared_ptr<const PngFile>& file, Context& context) {
  const auto rows = std::make_shared<RowReader>(*file, context);
  const FrameLayout& layout = rows->layout();
  return pictureOfRows({layout.size, layout.channels(), bandFormatOf(layout)},
                       [file, rows](uint8_t* row) { std::memcpy(row, rows->next(), rows->layout().rowBytes()); });
}

class PngReader final : public Reader {
 public:
  explicit PngReader(const Source& source) : file_(std::make_shared<const PngFile>(source)) {}

  const PngFile& file() const { return *file_; }
  const Header& header() const override { return file_->header(); }

  VImage load(const LoadRequest& request, Context& context) const override {
    context.checkSize(header().size);
    if (request.frame < 0 || request.frame >= header().frames) {
      throw Error(ErrorCode::OperationFailed, "it has no frame " + std::to_string(request.frame + 1));
    }
    const VImage picture = file_->isAnimated() ? composedFrame(request.frame, context) : decoded(file_, context);
    return withProfile(picture, header().metadata.icc.span(), context);
  }

  bool looksTruncated() const override { return !file_->description().isOver(); }

 private:
  VImage composedFrame(int frame, Context& context) const {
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
    VImage picture = pictureOf(SharedBytes::copyOf(canvas->samples()), canvas->layout());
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
