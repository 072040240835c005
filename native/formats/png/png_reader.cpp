#include "formats/png/png_reader.h"

#include <cstring>
#include <mutex>
#include <optional>

#include "core/error.h"
#include "formats/png/canvas.h"
#include "formats/png/png_file.h"
#include "picture/colour.h"

namespace pixmill::png {
namespace {

/// A larger picture is decoded while it is used, in a few rows of memory.
constexpr uint64_t kMostBytesAtOnce = uint64_t{32} << 20;

VipsBandFormat bandFormatOf(const FrameLayout& layout) {
  return layout.depth == 8 ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;
}

VImage pictureOf(const SharedBytes& samples, const FrameLayout& layout) {
  return pictureFrom(samples, layout.size, layout.channels(), bandFormatOf(layout));
}

VImage decodedAtOnce(const PngFile& file, Context& context) {
  RowReader rows(file, context);
  const size_t length = rows.layout().rowBytes();
  Buffer samples(length * rows.layout().size.height);
  for (size_t at = 0; at < samples.size(); at += length) std::memcpy(samples.data() + at, rows.next(), length);
  return pictureOf(SharedBytes(std::move(samples)), rows.layout());
}

struct LazyDecode {
  LazyDecode(std::shared_ptr<const PngFile> shared, Context& context) : file(std::move(shared)), rows(*file, context) {}

  std::shared_ptr<const PngFile> file;
  RowReader rows;
  int nextRow = 0;
};

int generateRows(VipsRegion* region, void* /*sequence*/, void* state, void* /*unused*/, gboolean* /*stop*/) {
  auto& decode = *static_cast<LazyDecode*>(state);
  try {
    const VipsRect& area = region->valid;
    if (area.top != std::exchange(decode.nextRow, -1)) throw Error(ErrorCode::Internal, "rows were read out of order");
    for (int y = area.top; y < area.top + area.height; y++) {
      std::memcpy(VIPS_REGION_ADDR(region, 0, y), decode.rows.next(), decode.rows.layout().rowBytes());
    }
    decode.nextRow = area.top + area.height;
    return 0;
  } catch (...) {
    vips_error("png", "%s", currentError().what());
    return -1;
  }
}

VImage decodedLazily(const std::shared_ptr<const PngFile>& file, Context& context) {
  constexpr int kStripRows = 16;
  startLibvips();
  auto owned = std::make_unique<LazyDecode>(file, context);
  LazyDecode& decode = *owned;
  const FrameLayout& layout = decode.rows.layout();
  const VImage picture(vips_image_new());
  VipsImage* image = picture.get_image();
  attach(image, std::move(owned));
  const bool isGrey = layout.model == ColourModel::Grey;
  const VipsInterpretation kind = layout.depth == 8 ? (isGrey ? VIPS_INTERPRETATION_B_W : VIPS_INTERPRETATION_sRGB)
                                                    : (isGrey ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_RGB16);
  vips_image_init_fields(image, layout.size.width, layout.size.height, layout.channels(), bandFormatOf(layout),
                         VIPS_CODING_NONE, kind, 1, 1);
  if (vips_image_pipelinev(image, VIPS_DEMAND_STYLE_THINSTRIP, nullptr) != 0 ||
      vips_image_generate(image, nullptr, generateRows, nullptr, &decode, nullptr) != 0) {
    throw vips::VError();
  }
  VImage sequential = picture.sequential(VImage::option()->set("tile_height", kStripRows)).copy();
  sequential.set(VIPS_META_SEQUENTIAL, 1);
  return sequential;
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
    const Size size = header().size;
    const bool isLarge = file_->description().format().decodedLayout(size).rowBytes() * size.height > kMostBytesAtOnce;
    const VImage picture = file_->isAnimated() ? composedFrame(request.frame, context)
                           : isLarge           ? decodedLazily(file_, context)
                                               : decodedAtOnce(*file_, context);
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
