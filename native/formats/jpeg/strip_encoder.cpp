#include "formats/jpeg/strip_encoder.h"

#include <algorithm>
#include <cstring>

#include "formats/jpeg/block_writer.h"
#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/metadata_segments.h"
#include "kernels/jpeg_fdct.h"

namespace pixmill::jpeg {
namespace {

using Steps = std::array<uint8_t, kBlockArea>;

// The example tables of ITU-T T.81, annex K, row by row. They are quality 50.
// clang-format off
constexpr Steps kLumaSteps{
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99};
constexpr Steps kChromaSteps{
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

QuantTable quantTableAt(int quality, const Steps& steps) {
  const int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
  QuantTable table{};
  for (int position = 0; position < kBlockArea; position++) {
    table[position] = static_cast<uint16_t>(std::clamp((steps[kZigzag[position]] * percent + 50) / 100, 1, 255));
  }
  return table;
}

std::vector<QuantTable> quantTablesFor(const Frame& frame, int quality) {
  if (frame.colours != Colours::YCbCr) return {quantTableAt(quality, kLumaSteps)};
  return {quantTableAt(quality, kLumaSteps), quantTableAt(quality, kChromaSteps)};
}

Frame frameFor(Size size, Colours colours, const EncodeOptions& options) {
  if (std::max(size.width, size.height) > kLongestSide) {
    throw Error(ErrorCode::LimitExceeded, "JPEG holds at most " + std::to_string(kLongestSide) +
                                              " pixels a side, and this picture is " + std::to_string(size.width) +
                                              "x" + std::to_string(size.height) +
                                              "; scale it down or choose another format");
  }
  if (colours == Colours::Grey) return {size, colours, {{.id = 1}}};
  if (colours == Colours::Cmyk) return {size, colours, {{.id = 'C'}, {.id = 'M'}, {.id = 'Y'}, {.id = 'K'}}};
  const Size step = chromaStep(options.subsampling);
  return {size, colours, {{1, step.width, step.height}, {.id = 2, .quantTable = 1}, {.id = 3, .quantTable = 1}}};
}

class BaselineCoder final : public StripEncoder::Coder {
 public:
  BaselineCoder(const Frame& frame, const std::vector<QuantTable>& tables, Target& target)
      : frame_(frame), writer_(frame, tables, target) {
    for (const QuantTable& table : tables) {
      auto& quantisers = quantisers_.emplace_back();
      for (int position = 0; position < kBlockArea; position++) {
        quantisers[kZigzag[position]] = Quantiser::of(table[position]);
      }
    }
  }

  void write(std::span<Plane> strip) override {
    for (size_t index = 0; index < strip.size(); index++) {
      const Component& component = frame_.components[index];
      const Plane& plane = strip[index];
      const int count = plane.size().width / kBlockSide / kForwardBlocks * kForwardBlocks;
      for (int row = 0; row < component.down; row++) {
        kernels<JpegFdctKernels>().forward(plane.row(row * kBlockSide), plane.stride(), count,
                                           quantisers_[component.quantTable].data(),
                                           writer_.blocks(static_cast<int>(index), row));
      }
    }
    writer_.writeMcuRow();
  }

  void finish() override { writer_.finish(); }

 private:
  Frame frame_;
  BlockWriter writer_;
  std::vector<std::array<Quantiser, kBlockArea>> quantisers_;
};

class ProgressiveCoder final : public StripEncoder::Coder {
 public:
  ProgressiveCoder(const Frame& frame, int quality, Target& target) : compressor_(target) {
    jpeg_compress_struct* info = compressor_.info();
    info->image_width = frame.size.width;
    info->image_height = frame.size.height;
    info->input_components = static_cast<int>(frame.components.size());
    info->in_color_space = colourSpaceOf(frame.colours);
    compressor_.run([&] {
      jpeg_set_defaults(info);
      jpeg_set_quality(info, quality, TRUE);
      jpeg_simple_progression(info);
      info->comp_info->h_samp_factor = frame.components[0].across;
      info->comp_info->v_samp_factor = frame.components[0].down;
      info->raw_data_in = TRUE;
      info->write_JFIF_header = info->write_Adobe_marker = FALSE;
      jpeg_start_compress(info, TRUE);
    });
  }

  void write(std::span<Plane> strip) override {
    StripRows rows(strip);
    compressor_.run([&] { jpeg_write_raw_data(compressor_.info(), rows.planes(), strip[0].size().height); });
  }

  void finish() override {
    compressor_.run([&] { jpeg_finish_compress(compressor_.info()); });
  }

 private:
  Compressor compressor_;
};

/// Repeats the last column and row to the end of their blocks, which costs the fewest bits.
void padBlocks(Plane& plane, int width, int rows) {
  for (int y = 0; y < rows; y++) std::memset(plane.row(y) + width, plane.row(y)[width - 1], kBlockSide);
  for (int y = rows; y < plane.size().height; y++) std::memcpy(plane.row(y), plane.row(rows - 1), plane.stride());
}

}  // namespace

StripEncoder::StripEncoder(Size size, Colours colours, const EncodeOptions& options, const Metadata& metadata,
                           Target& target, Context& context)
    : frame_(frameFor(size, colours, options)), context_(context) {
  for (const Component& component : frame_.components) {
    const int blocks = divideRoundingUp(frame_.mcuCount().width * component.across, kForwardBlocks) * kForwardBlocks;
    Plane& plane = strip_.emplace_back(Size{blocks * kBlockSide + 64, component.down * kBlockSide});
    std::memset(plane.row(0), 0, plane.stride() * plane.size().height);
  }
  target.write(fileStart(colours, metadata).span());
  if (options.progressive) {
    coder_ = std::make_unique<ProgressiveCoder>(frame_, options.quality, target);
  } else {
    coder_ = std::make_unique<BaselineCoder>(frame_, quantTablesFor(frame_, options.quality), target);
  }
}

void StripEncoder::writeStrip() {
  context_.checkCancelled();
  for (size_t index = 0; index < strip_.size(); index++) {
    const Size size = frame_.planeSize(static_cast<int>(index));
    const int height = strip_[index].size().height;
    padBlocks(strip_[index], size.width, std::min(height, size.height - stripsWritten_ * height));
  }
  coder_->write(strip_);
  if (++stripsWritten_ == frame_.mcuCount().height) coder_->finish();
}

}  // namespace pixmill::jpeg
