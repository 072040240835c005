#include "formats/jpeg/row_writer.h"

#include "formats/jpeg/row_reader.h"
#include "kernels/interleave.h"
#include "kernels/planar.h"

namespace pixmill::jpeg {
namespace {

Colours coloursFor(ColourModel model) {
  return model == ColourModel::Grey ? Colours::Grey : model == ColourModel::Cmyk ? Colours::Cmyk : Colours::YCbCr;
}

}  // namespace

RowWriter::RowWriter(Size size, ColourModel model, const EncodeOptions& options, const Metadata& metadata,
                     Target& target, Context& context)
    : encoder_(size, coloursFor(model), options, metadata, target, context), rgb_({size.width, 9}) {}

void RowWriter::write(const uint8_t* pixels) {
  const Frame& frame = encoder_.frame();
  const int stripHeight = frame.mcuSize().height;
  const int row = y_ % stripHeight;
  if (frame.colours == Colours::YCbCr) {
    writeRgb(pixels, row);
  } else {
    const int channels = static_cast<int>(frame.components.size());
    std::array<uint8_t*, kMostComponents> rows{};
    for (int c = 0; c < channels; c++) rows[c] = encoder_.plane(c).row(row);
    kernels<InterleaveKernels>().split(pixels, channels, frame.size.width, rows.data());
    for (int c = 0; c < channels && frame.colours == Colours::Cmyk; c++) {
      invert({rows[c], static_cast<size_t>(frame.size.width)});
    }
  }
  if (++y_ == frame.size.height || row == stripHeight - 1) encoder_.writeStrip();
}

void RowWriter::writeRgb(const uint8_t* pixels, int row) {
  const auto& planar = kernels<PlanarKernels>();
  const auto rowsAt = [&](int set) {
    return std::array{rgb_.row(set * 3), rgb_.row(set * 3 + 1), rgb_.row(set * 3 + 2)};
  };
  const Frame& frame = encoder_.frame();
  const Component& luma = frame.components[0];
  const int width = frame.size.width;

  auto rows = rowsAt(row % luma.down);
  kernels<InterleaveKernels>().split(pixels, 3, width, rows.data());
  planar.mix(rows.data(), kToYCbCr[0], width, encoder_.plane(0).row(row));
  if (row % luma.down != luma.down - 1 && y_ + 1 < frame.size.height) return;
  if (luma.across == 2) {
    for (int c = 0; c < 3; c++) planar.halve(rowsAt(0)[c], rows[c], width, rowsAt(2)[c]);
    rows = rowsAt(2);
  }
  for (int c = 1; c < 3; c++) {
    planar.mix(rows.data(), kToYCbCr[c], divideRoundingUp(width, luma.across), encoder_.plane(c).row(row / luma.down));
  }
}

}  // namespace pixmill::jpeg
