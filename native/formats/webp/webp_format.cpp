#include <algorithm>

#include "core/byte_reader.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"
#include "formats/webp/frame_timing.h"
#include "formats/webp/plane_decoder.h"
#include "formats/webp/plane_encoder.h"
#include "metadata/exif.h"
#include "strips/convert.h"
#include "strips/raster.h"

namespace pixmill {
namespace {

using webp::kLongestSide;

class WebpReader final : public LibvipsReader {
 public:
  explicit WebpReader(const Source& source) : LibvipsReader(source) {
    if (isShorterThanStated()) throw truncatedError();
  }

  Strips strips(const LoadRequest& request, Context& context) const override {
    if (!request.takesPlanes || header().hasAlpha || !webp::isStoredAsPlanes(source()))
      return Reader::strips(request, context);
    const Size size = header().size;
    const bool hidesBlocks =
        !request.wanted.empty() && request.wanted.width * 2 <= size.width && request.wanted.height * 2 <= size.height;
    auto planes = webp::decodePlanes(source(), size, !hidesBlocks);
    return stripsOf(Raster(rasterInfo(size, PixelLayout::yCbCr({2, 2}, SampleRange::Limited), context),
                           {std::move_iterator(planes.begin()), std::move_iterator(planes.end())}));
  }

 private:
  bool isShorterThanStated() const {
    ByteReader riff(source().head(), std::endian::little);
    riff.skip(4);
    // Some writers count a final padding byte that they do not write.
    return uint64_t{riff.u32()} + 8 > source().size() + 1;
  }

  VImage openPicture(const LoadRequest& request) const override {
    return VImage::webpload_source(libvipsSource(source()), frameOptions(request)->set("scale", scaleFor(request)));
  }

  /// libwebp's scaler averages areas, which Lanczos hides when it is left enough to do.
  double scaleFor(const LoadRequest& request) const {
    constexpr double kLeastRatio = 1.5;
    // It does not weight colour by alpha.
    if (request.wanted.empty() || header().hasAlpha) return 1;
    const auto [width, height] = header().size;
    const double needed = std::max(1.0 * request.wanted.width / width, 1.0 * request.wanted.height / height);
    return std::min(1.0, needed * kLeastRatio);
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    header.decodeBytes = header.size.area() * 8;
    header.orientation = readExifFacts(header.metadata.exif.span()).orientation;
  }
};

class WebpFormat final : public Format {
 public:
  WebpFormat()
      : Format({.name = "webp",
                .title = "WebP",
                .mimeTypes = {"image/webp"},
                .extensions = {"webp"},
                .signatures = {{8, "WEBPVP8"}},
                .holds = {.alpha = true, .animation = true, .profile = true},
                .can = {.load = true, .save = true, .stream = true},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return openThroughLibvips<WebpReader>(source);
  }

  Size sizeFromStart(const Source& start, Context& /*context*/) const override {
    ByteReader riff(start.head(), std::endian::little);
    riff.seek(12);
    const std::string_view kind = riff.text(4);
    riff.skip(4);
    if (kind == "VP8 ") {
      riff.skip(6);
      return {riff.u16() & kLongestSide, riff.u16() & kLongestSide};
    }
    if (kind == "VP8L") {
      riff.skip(1);
      const int32_t sides = riff.i32();
      return {(sides & kLongestSide) + 1, (sides >> 14 & kLongestSide) + 1};
    }
    // EXIF comes last, and may turn the picture.
    constexpr uint32_t kHasExif = 8;
    if ((riff.u32() & kHasExif) != 0) return {};
    const auto side = [&] {
      const int low = riff.u16();
      return 1 + (low | riff.u8() << 16);
    };
    return {side(), side()};
  }

  Intake intake(const Value& options) const override {
    const bool takesPlanes = webp::encodeOptionsFrom(options).takesPlanes();
    return {.readsStrips = true, .chromaStep = takesPlanes ? std::optional(Size{2, 2}) : std::nullopt};
  }

  QualityRange qualityRange(const Value& options) const override {
    return QualityRange::below(options, webp::EncodeOptions().quality);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    if (request.delays.size() < 2) return saveStill(request, target, context);
    SaveRequest uniform = request;
    uniform.delays.assign(request.delays.size(), webp::kUniformDelay);
    Size canvas;
    uniform.strips = [&](int index) {
      Strips page = request.strips(index);
      if (index == 0) canvas = page->info().size;
      return page;
    };
    Target file;
    encode(uniform, file, context);
    webp::writeRetimed(file.take().span(), canvas, request.delays, request.loop, target);
  }

 private:
  void saveStill(const SaveRequest& request, Target& target, Context& context) const {
    Strips page = request.strips(0);
    checkLongestSide(info(), page->info().size, kLongestSide);
    Metadata metadata = request.metadata;
    metadata.icc = page->info().profile;
    const webp::EncodeOptions options = webp::encodeOptionsFrom(request.options);
    if (page->layout().hasAlpha || !options.takesPlanes()) {
      return webp::encodePixels(rasterOf(interleaved(std::move(page)))->planes()[0], options, metadata, target,
                                context);
    }
    const auto planes = rasterOf(converted(std::move(page), PixelLayout::yCbCr({2, 2}, SampleRange::Limited)));
    webp::encodePlanes(planes->planes(), options, metadata, target, context);
  }

  void encode(const SaveRequest& request, Target& target, Context& context) const {
    const Value& options = request.options;
    SaveRequest checked = request;
    checked.strips = [&](int index) {
      Strips page = request.strips(index);
      checkLongestSide(info(), page->info().size, kLongestSide);
      return page;
    };
    saveThroughLibvips(checked, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
      picture.webpsave_target(to, common->set("Q", options["quality"].integer(80))
                                      ->set("alpha_q", options["alphaQuality"].integer(100))
                                      ->set("lossless", options["lossless"].flag())
                                      ->set("smart_subsample", options["smartSubsampling"].flag())
                                      ->set("effort", options["effort"].integer(4)));
    });
  }
};

const RegisterFormat<WebpFormat> kRegistration;

}  // namespace
}  // namespace pixmill
