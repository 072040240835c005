#include "strips/ycbcr.h"

#include <cstring>

#include "kernels/planar.h"
#include "strips/stage.h"

namespace pixmill {
namespace {

using Matrix = std::array<Mixture, 3>;

/// The shares of red, green and blue in luma (ITU-T H.273, table 4).
std::array<double, 3> lumaWeightsOf(YCbCrMatrix matrix) {
  if (matrix == YCbCrMatrix::Bt601) return {0.299, 0.587, 0.114};
  return matrix == YCbCrMatrix::Bt709 ? std::array{0.2126, 0.7152, 0.0722} : std::array{0.2627, 0.678, 0.0593};
}

constexpr double kLimitedLuma = 219.0 / 255;
constexpr double kLimitedChroma = 224.0 / 255;

Matrix fromRgb(const PixelLayout& layout) {
  const auto [red, green, blue] = lumaWeightsOf(layout.matrix);
  const bool isLimited = layout.range == SampleRange::Limited;
  const double y = isLimited ? kLimitedLuma : 1;
  const double b = (isLimited ? kLimitedChroma : 1) / (2 - 2 * blue);
  const double r = (isLimited ? kLimitedChroma : 1) / (2 - 2 * red);
  return {Mixture(y * red, y * green, y * blue, isLimited ? 16 : 0), Mixture(-b * red, -b * green, b * (1 - blue), 128),
          Mixture(r * (1 - red), -r * green, -r * blue, 128)};
}

/// From the full range only, whose weights are all under 2.
Matrix toRgb(YCbCrMatrix matrix) {
  const auto [red, green, blue] = lumaWeightsOf(matrix);
  const double b = 2 - 2 * blue;
  const double r = 2 - 2 * red;
  return {Mixture(1, 0, r, -128 * r),
          Mixture(1, -b * blue / green, -r * red / green, 128 * (b * blue + r * red) / green),
          Mixture(1, b, 0, -128 * b)};
}

class Subsampler final : public Stage {
 public:
  Subsampler(Strips rgb, const PixelLayout& layout)
      : Stage(rgb->info().in(layout)),
        input_(std::move(rgb)),
        matrix_(fromRgb(layout)),
        width_(info().size.width),
        upper_({width_, kMostPlanes}),
        means_({width_, 3}) {}

 private:
  using Rows = std::array<const uint8_t*, kMostPlanes>;

  void make(StripBuffer& out) override {
    const int down = layout().chromaStep.height;
    const PlaneRows& made = out.strip()[0];
    for (int y = made.first; y < made.end(); y += down) {
      const bool isPair = down == 2 && y + 1 < made.end();
      const Strip* in = &input_.take(down);
      Rows upper = addLuma(*in, y, out);
      if (isPair && (*in)[0].count == 1) {
        upper = keptCopyOf(upper);
        in = &input_.take(1);
      }
      addChroma(upper, isPair ? addLuma(*in, y + 1, out) : upper, y / down, out);
    }
  }

  Rows addLuma(const Strip& in, int y, StripBuffer& out) const {
    const Rows rows = rowsAt(in, y, layout().planes());
    kernels<PlanarKernels>().mix(rows.data(), matrix_[0], width_, out.row(0, y));
    if (layout().hasAlpha) std::memcpy(out.row(3, y), rows[3], width_);
    return rows;
  }

  Rows keptCopyOf(Rows rows) {
    for (int plane = 0; plane < layout().planes(); plane++) {
      rows[plane] = static_cast<uint8_t*>(std::memcpy(upper_.row(plane), rows[plane], width_));
    }
    return rows;
  }

  void addChroma(const Rows& upper, const Rows& lower, int y, StripBuffer& out) {
    const auto& planar = kernels<PlanarKernels>();
    Rows colours = upper;
    if (layout().chromaStep != kFullChroma) {
      for (int c = 0; c < 3; c++) planar.halve(upper[c], lower[c], width_, means_.row(c));
      if (layout().hasAlpha) weighByAlpha(upper, lower);
      colours = {means_.row(0), means_.row(1), means_.row(2)};
    }
    for (int c = 1; c < 3; c++) planar.mix(colours.data(), matrix_[c], info().planeSize(c).width, out.row(c, y));
  }

  /// Where alpha varies within a block, so that the colour under transparency does not tint an edge.
  void weighByAlpha(const Rows& upper, const Rows& lower) {
    for (int x = 0; x < width_; x += 2) {
      const int next = std::min(x + 1, width_ - 1);
      const std::array<int, 4> weights{upper[3][x], upper[3][next], lower[3][x], lower[3][next]};
      if (weights[0] == weights[1] && weights[0] == weights[2] && weights[0] == weights[3]) continue;
      const int total = weights[0] + weights[1] + weights[2] + weights[3];
      for (int c = 0; c < 3; c++) {
        const int sum = upper[c][x] * weights[0] + upper[c][next] * weights[1] + lower[c][x] * weights[2] +
                        lower[c][next] * weights[3];
        means_.row(c)[x / 2] = static_cast<uint8_t>((sum + total / 2) / total);
      }
    }
  }

  StripCursor input_;
  Matrix matrix_;
  int width_;
  Plane upper_;
  Plane means_;
};

}  // namespace

Strips yCbCrAsRgb(Strips source) {
  const RasterInfo info = source->info();
  const auto map = [matrix = toRgb(info.layout.matrix), width = info.size.width](const Strip& in, StripBuffer& out) {
    for (int y = in[0].first; y < in[0].end(); y++) {
      const auto rows = rowsAt<3>(in, y);
      for (int c = 0; c < 3; c++) kernels<PlanarKernels>().mix(rows.data(), matrix[c], width, out.row(c, y));
    }
    out.pass(3, in[3]);
  };
  return mapped(inRange(std::move(source), SampleRange::Full),
                PixelLayout::planar(ColourModel::Rgb, info.layout.hasAlpha), map);
}

Strips rgbAsYCbCr(Strips source, const PixelLayout& layout) {
  PixelLayout made = layout;
  made.hasAlpha = source->layout().hasAlpha;
  return std::make_unique<Subsampler>(std::move(source), made);
}

Strips inRange(Strips source, SampleRange range) {
  if (source->layout().range == range) return source;
  RasterInfo info = source->info();
  info.layout.range = range;
  const bool limits = range == SampleRange::Limited;
  const double lumaGain = limits ? kLimitedLuma : 1 / kLimitedLuma;
  const double chromaGain = limits ? kLimitedChroma : 1 / kLimitedChroma;
  const Mixture luma(lumaGain, 0, 0, limits ? 16 : -16 * lumaGain);
  const Mixture chroma(chromaGain, 0, 0, 128 - 128 * chromaGain);
  return mapped(std::move(source), info.layout, [=](const Strip& in, StripBuffer& out) {
    for (int c = 0; c < 3; c++) {
      for (int y = in[c].first; y < in[c].end(); y++) {
        const std::array rows{in[c].row(y), in[c].row(y), in[c].row(y)};
        kernels<PlanarKernels>().mix(rows.data(), c == 0 ? luma : chroma, info.planeSize(c).width, out.row(c, y));
      }
    }
    out.pass(3, in[3]);
  });
}

std::array<uint8_t, 3> yCbCrOf(uint8_t red, uint8_t green, uint8_t blue) {
  const Matrix matrix = fromRgb({});
  const std::array<const uint8_t*, 3> rgb{&red, &green, &blue};
  std::array<uint8_t, 3> samples{};
  for (int c = 0; c < 3; c++) kernelsAt<PlanarKernels>(SimdLevel::portable).mix(rgb.data(), matrix[c], 1, &samples[c]);
  return samples;
}

}  // namespace pixmill
