#include "strips/tone_table.h"

#include <algorithm>

#include "kernels/planar.h"
#include "strips/convert.h"
#include "strips/stage.h"

namespace pixmill {

ToneTable::ToneTable(std::span<const ToneCurve> curves) {
  for (int channel = 0; channel < 3; channel++) {
    for (int value = 0; value < 256; value++) {
      auto deep = static_cast<uint16_t>(value * 257);
      for (const ToneCurve& curve : curves) deep = curve(channel, deep);
      tables_[channel][value] = static_cast<uint8_t>((deep + 128) / 257);
    }
  }
}

// Sets the curve at the mean of two values beside the mean of the curve at both, for fine detail of ordinary contrast.
bool ToneTable::commutesWithAveraging() const {
  constexpr int kHalfContrast = 16;
  constexpr double kMostRmsError = 3;
  return std::ranges::all_of(tables_, [](const auto& table) {
    double squares = 0;
    for (int mean = kHalfContrast; mean < 256 - kHalfContrast; mean++) {
      const double error = table[mean] - (table[mean - kHalfContrast] + table[mean + kHalfContrast]) / 2.0;
      squares += error * error;
    }
    return squares / (256 - 2 * kHalfContrast) <= kMostRmsError * kMostRmsError;
  });
}

Strips ToneTable::applied(Strips picture) const {
  const bool staysGrey = picture->layout().model == ColourModel::Grey && isNeutral();
  const auto layout = PixelLayout::planar(staysGrey ? ColourModel::Grey : ColourModel::Rgb, picture->layout().hasAlpha);
  const int width = picture->info().size.width;
  const auto map = [=, tables = tables_, colours = layout.colourChannels()](const Strip& in, StripBuffer& out) {
    for (int c = 0; c < colours; c++) {
      for (int y = in[0].first; y < in[0].end(); y++) {
        kernels<PlanarKernels>().lookUp(in[c].row(y), tables[c].data(), width, out.row(c, y));
      }
    }
    out.pass(colours, in[colours]);
  };
  return mapped(converted(std::move(picture), layout), layout, map);
}

}  // namespace pixmill
