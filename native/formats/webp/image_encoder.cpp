#include "formats/webp/image_encoder.h"

#include <cstring>

#include "formats/webp/alpha_encoder.h"
#include "formats/webp/libwebp_encoder.h"
#include "formats/webp/vp8_encoder.h"
#include "strips/convert.h"

namespace pixmill::webp {
namespace {

/// libwebp does better at higher efforts, with the colour of skies at low qualities, and at fitting a huge picture in.
bool suitsOwnEncoders(const EncodeOptions& options, const RasterInfo& info) {
  return options.takesPlanes() && options.effort <= 4 && options.quality >= 30 && info.size.area() <= 25'000'000 &&
         (options.alphaQuality == 100 || !info.layout.hasAlpha);
}

bool isOpaque(const Plane& alpha) {
  for (int y = 0; y < alpha.size().height; y++) {
    const uint8_t* const row = alpha.row(y);
    if (row[0] != 255 || std::memcmp(row, row + 1, alpha.size().width - 1) != 0) return false;
  }
  return true;
}

Vp8Planes planesThatCount(const Raster& image) {
  return image.info().layout.hasAlpha && isOpaque(image.planes()[3]) ? image.planes().first(3) : image.planes();
}

}  // namespace

EncodeOptions EncodeOptions::from(const Value& options) {
  const EncodeOptions usual;
  return {options["quality"].integer(usual.quality), options["alphaQuality"].integer(usual.alphaQuality),
          options["effort"].integer(usual.effort), options["lossless"].flag(), options["smartSubsampling"].flag()};
}

Image imageOf(Strips picture, const EncodeOptions& options) {
  const bool hasAlpha = picture->layout().hasAlpha;
  const bool isPlanar = hasAlpha ? suitsOwnEncoders(options, picture->info()) : options.takesPlanes();
  return rasterOf(converted(std::move(picture), isPlanar ? PixelLayout::yCbCr({2, 2}, SampleRange::Limited, hasAlpha)
                                                         : PixelLayout{ColourModel::Rgb, hasAlpha}));
}

std::vector<EncodedImage> encodeImages(std::span<const Image> images, const EncodeOptions& options, Context& context) {
  std::vector<Vp8Planes> own;
  for (const Image& image : images) {
    if (suitsOwnEncoders(options, image->info())) own.push_back(planesThatCount(*image));
  }
  const std::vector<std::optional<Buffer>> frames = encodeVp8(own, options.quality, context);

  std::vector<EncodedImage> results;
  size_t next = 0;
  for (const Image& image : images) {
    if (!suitsOwnEncoders(options, image->info())) {
      results.push_back(encodeWithLibwebp(*image, options, context));
      continue;
    }
    EncodedImage& result = results.emplace_back();
    result.hasAlpha = own[next].size() == 4;
    if (result.hasAlpha) result.add("ALPH", encodeAlpha(own[next][3], context).span());
    if (const std::optional<Buffer>& frame = frames[next++]) {
      result.add("VP8 ", frame->span());
    } else {
      result.chunks.append(encodeWithLibwebp(*image, options, context).chunks.span());
    }
  }
  return results;
}

}  // namespace pixmill::webp
