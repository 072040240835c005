#include "formats/webp/webp_reader.h"

#include <algorithm>
#include <mutex>

#include "core/content_kind.h"
#include "core/error.h"
#include "core/unicode.h"
#include "formats/rgba_view.h"
#include "formats/webp/container.h"
#include "formats/webp/libwebp_decoder.h"
#include "formats/webp/vp8_decoder.h"
#include "metadata/colour_space.h"
#include "metadata/exif.h"

namespace pixmill::webp {
namespace {

/// RFC 9649, section 2.7.1.1.
PackedRgba blended(PackedRgba top, PackedRgba bottom) {
  const uint32_t topWeight = alphaOf(top) * 255;
  const uint32_t bottomWeight = alphaOf(bottom) * (255 - alphaOf(top));
  const uint32_t total = topWeight + bottomWeight;
  PackedRgba result = (total + 127) / 255 << 24;
  for (int shift = 0; shift < 24; shift += 8) {
    result |= ((top >> shift & 255) * topWeight + (bottom >> shift & 255) * bottomWeight + total / 2) / total << shift;
  }
  return result;
}

void draw(const RgbaView& pixels, const Rect& area, bool blends, Plane& canvas) {
  const RgbaView beneath = RgbaView::of(canvas).cropped(area);
  for (int y = 0; y < area.height; y++) {
    uint8_t* const row = canvas.row(area.y + y) + size_t{4} * area.x;
    if (!blends) std::memcpy(row, pixels.row(y), size_t{4} * area.width);
    for (int x = 0; blends && x < area.width; x++) {
      const PackedRgba colour = pixels.at(x, y);
      if (alphaOf(colour) != 0) setPixel(row, x, alphaOf(colour) == 255 ? colour : blended(colour, beneath.at(x, y)));
    }
  }
}

/// Whether the canvas is ever less than opaque. Frames may have alpha only to leave out what has not changed.
bool showsAlpha(const Container& file) {
  bool isOpaque = false;
  for (const auto& [placing, offset, length, isLossless, hasAlpha] : file.images) {
    isOpaque = hasAlpha ? isOpaque && placing.blends : isOpaque || placing.area.size() == file.canvas;
    if (!isOpaque) return true;
    isOpaque = !placing.isDisposed;
  }
  return false;
}

class WebpReader final : public StreamingReader {
 public:
  explicit WebpReader(const Source& source) : source_(source), file_(source) {
    header_.size = file_.canvas;
    header_.hasAlpha = showsAlpha(file_);
    header_.frames = static_cast<int>(file_.images.size());
    header_.loop = file_.loop;
    if (header_.frames > 1) {
      for (const StoredImage& image : file_.images) header_.delays.push_back(image.placing.delay);
    }
    header_.metadata = file_.metadata;
    const ExifFacts facts = readExifFacts(header_.metadata.exif.span());
    header_.orientation = facts.orientation;
    header_.metadata.xDensity = facts.xDensity;
    header_.metadata.yDensity = facts.yDensity;
    header_.metadata.icc = decideProfile({.icc = file_.metadata.icc, .exifSaysAdobeRgb = facts.isAdobeRgb}, false);
    header_.decodeBytes = header_.size.area() * (file_.isAnimated ? 12 : 8);
    const auto isExact = [](const StoredImage& image) { return image.isLossless; };
    if (std::ranges::all_of(file_.images, isExact)) header_.contents.push_back({ContentKind::Lossless, {}});
    for (const UnknownChunk& chunk : file_.unknownChunks) {
      header_.contents.push_back({ContentKind::UnknownBlock, utf8Of(chunk.type) + " chunk"});
    }
  }

  const Header& header() const override { return header_; }

  Strips strips(const LoadRequest& request, Context& context) const override {
    const Size size = header_.size;
    context.checkSize(size);
    if (file_.isAnimated) return composedFrame(request.frame, context);
    const StoredImage& image = file_.images[0];
    const SharedBytes chunks = source_.slice(image.offset, image.length);
    // A resize weights colour by alpha, for which it needs RGB.
    const bool givesPlanes = request.takesPlanes && !image.isLossless && (!image.hasAlpha || request.wanted.empty());
    const RasterInfo info = rasterInfo(size,
                                       givesPlanes ? PixelLayout::yCbCr({2, 2}, SampleRange::Limited, image.hasAlpha)
                                                   : PixelLayout{ColourModel::Rgb, image.hasAlpha},
                                       context);
    const bool hidesBlocks =
        !request.wanted.empty() && request.wanted.width * 2 <= size.width && request.wanted.height * 2 <= size.height;
    constexpr size_t kChunkHeaderSize = 8;
    if (!givesPlanes || !hidesBlocks) return stripsOf(decodeWithLibwebp(chunks.span(), info));
    return unfilteredStripsOf(chunks.slice(kChunkHeaderSize, chunks.size() - kChunkHeaderSize), info, context);
  }

 private:
  /// Each frame builds on those before it, so frames that are asked for in order cost one decode in all.
  Strips composedFrame(int frame, Context& context) const {
    const std::lock_guard lock(mutex_);
    const Size size = header_.size;
    // It is put back only when it is whole, so that a failed frame leaves nothing behind.
    Plane canvas = std::exchange(canvas_, {});
    if (canvas.size().empty() || frame + 1 < drawnFrames_) {
      canvas = Plane(size, 4);
      drawnFrames_ = 0;
    }
    for (; drawnFrames_ <= frame; drawnFrames_++) {
      context.checkCancelled();
      const StoredImage& image = file_.images.at(drawnFrames_);
      const Placing before = drawnFrames_ > 0 ? file_.images[drawnFrames_ - 1].placing
                                              : Placing{.area = {0, 0, size.width, size.height}, .isDisposed = true};
      if (before.isDisposed) clearPixels(canvas, before.area);
      const Raster pixels = decodeWithLibwebp(source_.slice(image.offset, image.length).span(),
                                              {image.placing.area.size(), {ColourModel::Rgb, true}, {}});
      draw(RgbaView::of(pixels.planes()[0]), image.placing.area, image.placing.blends && drawnFrames_ > 0, canvas);
    }
    const PixelLayout layout{ColourModel::Rgb, header_.hasAlpha};
    Raster copy(rasterInfo(size, layout, context));
    for (int y = 0; y < size.height; y++)
      copyPixels(canvas.row(y), size.width, layout.hasAlpha, copy.planes()[0].row(y));
    if (frame + 1 < header_.frames) canvas_ = std::move(canvas);
    return stripsOf(std::move(copy));
  }

  Source source_;
  Container file_;
  Header header_;
  mutable std::mutex mutex_;
  mutable Plane canvas_;
  mutable int drawnFrames_ = 0;
};

}  // namespace

std::unique_ptr<Reader> openReader(const Source& source) { return std::make_unique<WebpReader>(source); }

}  // namespace pixmill::webp
