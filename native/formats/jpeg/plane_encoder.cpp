#include "formats/jpeg/plane_encoder.h"

#include <cstring>

#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/metadata_segments.h"

namespace pixmill::jpeg {
namespace {

Size chromaStep(Subsampling subsampling) {
  return {subsampling == Subsampling::Yuv444 ? 1 : 2, subsampling == Subsampling::Yuv420 ? 2 : 1};
}

void copyPadded(const Plane& from, int top, Plane& to) {
  const auto [width, height] = from.size();
  for (int y = 0; y < to.size().height; y++) {
    const uint8_t* row = from.row(std::min(top + y, height - 1));
    std::memcpy(to.row(y), row, width);
    std::memset(to.row(y) + width, row[width - 1], to.size().width - width);
  }
}

}  // namespace

EncodeOptions encodeOptionsFrom(const Value& options) {
  EncodeOptions chosen;
  const std::string subsampling = options["subsampling"].text("");
  if (subsampling == "4:2:2") chosen.subsampling = Subsampling::Yuv422;
  if (subsampling == "4:4:4") chosen.subsampling = Subsampling::Yuv444;
  chosen.quality = std::clamp(options["quality"].integer(chosen.quality), 1, 100);
  chosen.progressive = options["progressive"].flag();
  return chosen;
}

Size chromaSize(Size size, Subsampling subsampling) {
  const Size step = chromaStep(subsampling);
  return {divideRoundingUp(size.width, step.width), divideRoundingUp(size.height, step.height)};
}

void encodePlanes(std::span<const Plane> planes, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context) {
  const bool isGrey = planes.size() == 1;
  const Size size = planes[0].size();
  const Size step = isGrey ? Size{1, 1} : chromaStep(options.subsampling);
  Target coded;
  Compressor compressor(coded);
  jpeg_compress_struct* info = compressor.info();
  info->image_width = size.width;
  info->image_height = size.height;
  info->input_components = static_cast<int>(planes.size());
  info->in_color_space = isGrey ? JCS_GRAYSCALE : JCS_YCbCr;
  compressor.run([&] {
    jpeg_set_defaults(info);
    jpeg_set_quality(info, options.quality, TRUE);
    info->comp_info->h_samp_factor = step.width;
    info->comp_info->v_samp_factor = step.height;
    info->raw_data_in = info->optimize_coding = TRUE;
    info->write_JFIF_header = FALSE;
    if (options.progressive) jpeg_simple_progression(info);
    jpeg_start_compress(info, TRUE);
  });

  std::vector<Plane> strips;
  std::array<std::array<JSAMPROW, 16>, 3> rows{};
  std::array<JSAMPARRAY, 3> pointers{rows[0].data(), rows[1].data(), rows[2].data()};
  for (size_t index = 0; index < planes.size(); index++) {
    Plane& strip = strips.emplace_back(Size{planes[index].size().width + 16, index == 0 ? 8 * step.height : 8});
    for (int y = 0; y < strip.size().height; y++) rows[index][y] = strip.row(y);
  }
  for (int row = 0; row * 8 * step.height < size.height; row++) {
    context.checkCancelled();
    for (size_t i = 0; i < planes.size(); i++) copyPadded(planes[i], row * strips[i].size().height, strips[i]);
    compressor.run([&] { jpeg_write_raw_data(info, pointers.data(), 8 * step.height); });
  }
  compressor.run([&] { jpeg_finish_compress(info); });

  ByteWriter start;
  writeFileStart(start, isGrey ? Colours::Grey : Colours::YCbCr, metadata, context);
  target.write(start.span());
  target.write(coded.take().span().subspan(2));
}

}  // namespace pixmill::jpeg
