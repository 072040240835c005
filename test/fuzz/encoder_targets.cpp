#include <webp/decode.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <vector>

// After <cstdio>, which it needs.
#include <jpeglib.h>

#include "formats/registry.h"
#include "harness.h"
#include "picture/libvips.h"
#include "strips/raster.h"

// Our encoders, held to the reference decoders. An input is a few bytes of choices, and then samples.

namespace pixmill::fuzz {
namespace {

/// Enough for several blocks and strips each way.
constexpr int kLongestSide = 80;

class Choices {
 public:
  explicit Choices(ByteSpan input)
      : choices_(input.first(std::min(input.size(), kChoiceBytes))), samples_(input.subspan(choices_.size())) {}

  int from(int least, int most) {
    return least + (next_ < choices_.size() ? choices_[next_++] : 0) % (most - least + 1);
  }
  bool flag() { return from(0, 1) == 1; }
  Size size() { return {from(1, kLongestSide), from(1, kLongestSide)}; }

  /// The samples repeat, so a short input makes a flat or patterned picture, and a long one noise.
  std::shared_ptr<const Raster> picture(Size size, const PixelLayout& layout) const {
    Raster raster({size, layout});
    size_t at = 0;
    for (int index = 0; index < layout.planes(); index++) {
      const Size plane = raster.info().planeSize(index);
      for (int y = 0; y < plane.height; y++) {
        std::generate_n(raster.planes()[index].row(y), layout.rowBytes(plane.width),
                        [&] { return samples_.empty() ? 0 : samples_[at++ % samples_.size()]; });
      }
    }
    return std::make_shared<const Raster>(std::move(raster));
  }

 private:
  static constexpr size_t kChoiceBytes = 12;

  ByteSpan choices_;
  ByteSpan samples_;
  size_t next_ = 0;
};

/// No picture within the limits may be refused, so every exception is a finding.
SharedBytes saved(std::string_view format, const std::shared_ptr<const Raster>& picture, Value options) {
  Context context(kPixelLimit);
  SaveRequest request;
  request.strips = [&](int /*index*/) { return stripsOf(picture); };
  request.origin = [](int /*index*/) { return PageOrigin(); };
  request.options = std::move(options);
  Target target;
  formatNamed(format)->save(request, target, context);
  return target.take();
}

double lumaAt(const Raster& picture, int x, int y) {
  const PixelLayout& layout = picture.info().layout;
  const uint8_t* pixel = picture.planes()[0].row(y) + layout.rowBytes(x);
  return layout.model == ColourModel::Rgb ? 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2] : pixel[0];
}

double squaredLumaError(const Raster& picture, const uint8_t* decoded, size_t stride) {
  double sum = 0;
  for (int y = 0; y < picture.info().size.height; y++) {
    for (int x = 0; x < picture.info().size.width; x++) {
      sum += std::pow(lumaAt(picture, x, y) - decoded[stride * y + x], 2);
    }
  }
  return sum;
}

void checkWithLibjpeg(const SharedBytes& file, const Raster& picture) {
  jpeg_decompress_struct info{};
  jpeg_error_mgr errors{};
  info.err = jpeg_std_error(&errors);
  errors.error_exit = [](j_common_ptr /*info*/) { expect(false, "a file that libjpeg reads"); };
  jpeg_create_decompress(&info);
  jpeg_mem_src(&info, file.data(), file.size());
  jpeg_read_header(&info, TRUE);
  const Size size = picture.info().size;
  expect(Size{static_cast<int>(info.image_width), static_cast<int>(info.image_height)} == size, "the same size");
  info.out_color_space = JCS_GRAYSCALE;
  jpeg_start_decompress(&info);
  std::vector<uint8_t> luma(size.area());
  while (info.output_scanline < info.output_height) {
    JSAMPROW row = luma.data() + size_t{info.output_width} * info.output_scanline;
    jpeg_read_scanlines(&info, &row, 1);
  }
  // The transform keeps energy, and no coefficient is off by more than its step, besides rounding.
  double mostPerBlock = 0;
  for (const int step : info.comp_info[0].quant_table->quantval) mostPerBlock += std::pow(step + 1, 2);
  jpeg_finish_decompress(&info);
  jpeg_destroy_decompress(&info);
  expect(errors.num_warnings == 0, "no warning from libjpeg");
  const auto blocks = static_cast<double>(samplesFor(size, {DCTSIZE, DCTSIZE}).area());
  expect(squaredLumaError(picture, luma.data(), size.width) <= mostPerBlock * blocks, "only the quantiser's error");
}

void checkJpegEncoder(const SharedBytes& input) {
  struct Subsampling {
    const char* name;
    Size step;
  };
  constexpr Subsampling kSubsamplings[] = {{"4:2:0", {2, 2}}, {"4:2:2", {2, 1}}, {"4:4:4", {1, 1}}};
  Choices choose(input.span());
  const Size size = choose.size();
  const auto [subsampling, step] = kSubsamplings[choose.from(0, 2)];
  const PixelLayout layouts[] = {{ColourModel::Grey}, {ColourModel::Rgb}, PixelLayout::yCbCr(step)};
  const auto picture = choose.picture(size, layouts[choose.from(0, 2)]);
  const Value::Object options{
      {"quality", choose.from(1, 100)}, {"progressive", choose.flag()}, {"subsampling", subsampling}};
  checkWithLibjpeg(saved("jpeg", picture, options), *picture);
}

/// Red, green, blue and alpha in 16 bits, however the pixel is stored.
std::array<int, 4> colourOf(const uint8_t* pixel, int channels, int depth) {
  const auto sample = [&](int channel) {
    uint16_t wide = pixel[channel] * 257;
    if (depth == 16) std::memcpy(&wide, pixel + channel * sizeof wide, sizeof wide);
    return int{wide};
  };
  const int green = channels < 3 ? 0 : 1;
  return {sample(0), sample(green), sample(green * 2), channels % 2 == 0 ? sample(channels - 1) : 0xffff};
}

void expectSamePixels(const Raster& picture, const uint8_t* decoded, int channels, int depth) {
  const auto& [size, layout, profile] = picture.info();
  for (int y = 0; y < size.height; y++) {
    for (int x = 0; x < size.width; x++, decoded += channels * depth / 8) {
      const auto given = colourOf(picture.planes()[0].row(y) + layout.rowBytes(x), layout.channels(), layout.depth);
      expect(given == colourOf(decoded, channels, depth), "the same pixels");
    }
  }
}

/// libvips reads PNG with code that shares nothing with ours.
void checkPngEncoder(const SharedBytes& input) {
  Choices choose(input.span());
  const Size size = choose.size();
  const PixelLayout layout{choose.flag() ? ColourModel::Rgb : ColourModel::Grey, choose.flag(), choose.flag() ? 16 : 8};
  const auto picture = choose.picture(size, layout);
  const bool hasPalette = choose.from(0, 3) == 3 && layout.depth == 8;
  const Value::Object options{{"compression", choose.from(0, 9)}, {"progressive", choose.flag()},
                              {"reduce", choose.flag()},          {"palette", hasPalette},
                              {"colors", choose.from(2, 256)},    {"quality", 100},
                              {"dither", choose.from(0, 2) / 2.0}};
  const SharedBytes file = saved("png", picture, options);
  const auto source = vips::VSource::new_from_blob(
      std::unique_ptr<VipsBlob, void (*)(VipsBlob*)>(vips_blob_copy(file.data(), file.size()), [](VipsBlob* blob) {
        vips_area_unref(VIPS_AREA(blob));
      }).get());
  const VImage decoded =
      VImage::pngload_source(source, VImage::option()->set("fail_on", VIPS_FAIL_ON_WARNING)).copy_memory();
  expect(Size{decoded.width(), decoded.height()} == size, "the same size");
  if (hasPalette) return;
  const int depth = decoded.format() == VIPS_FORMAT_USHORT ? 16 : 8;
  expectSamePixels(*picture, static_cast<const uint8_t*>(decoded.data()), decoded.bands(), depth);
}

void checkVp8Encoder(const SharedBytes& input) {
  /// At the best quality the steps are 4, and the loop filter and dropped coefficients add a little.
  constexpr double kMostErrorAtBest = 6;
  Choices choose(input.span());
  const Size size = choose.size();
  const PixelLayout layouts[] = {PixelLayout::yCbCr({2, 2}, SampleRange::Limited), {}, {ColourModel::Rgb, true}};
  const PixelLayout& layout = layouts[choose.from(0, 2)];
  const auto picture = choose.picture(size, layout);
  const int quality = choose.flag() ? 100 : choose.from(1, 100);
  const Value::Object options{{"quality", quality},
                              {"lossless", false},
                              {"effort", choose.from(0, 6)},
                              {"alphaQuality", 100},
                              {"smartSubsampling", false}};
  const SharedBytes file = saved("webp", picture, options);

  WebPDecoderConfig config{};
  WebPInitDecoderConfig(&config);
  config.output.colorspace = MODE_YUVA;
  expect(WebPDecode(file.data(), file.size(), &config) == VP8_STATUS_OK, "a file that libwebp reads");
  expect(Size{config.output.width, config.output.height} == size, "the same size");
  const WebPYUVABuffer& planes = config.output.u.YUVA;
  for (int y = 0; y < size.height; y++) {
    for (int x = 0; x < size.width; x++) {
      const int alpha = layout.hasAlpha ? picture->planes()[0].row(y)[x * 4 + 3] : 255;
      expect(planes.a[planes.a_stride * y + x] == alpha, "the same alpha");
    }
  }
  if (quality == 100 && layout.model == ColourModel::YCbCr) {
    const auto samples = static_cast<double>(samplesFor(size, {4, 4}).area()) * 16;
    expect(squaredLumaError(*picture, planes.y, planes.y_stride) <= std::pow(kMostErrorAtBest, 2) * samples,
           "nearly the same luma");
  }
  WebPFreeDecBuffer(&config.output);
}

const RegisterTarget kTargets[] = {
    {"jpeg-encoder", checkJpegEncoder},
    {"png-encoder", checkPngEncoder},
    {"vp8-encoder", checkVp8Encoder},
};

}  // namespace
}  // namespace pixmill::fuzz
