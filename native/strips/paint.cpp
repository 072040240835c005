#include "strips/paint.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernels/planar.h"
#include "metadata/icc.h"
#include "strips/convert.h"
#include "strips/stage.h"
#include "strips/ycbcr.h"

namespace pixmill {
namespace {

bool isNeutral(const Ink& ink) { return ink[0] == ink[1] && ink[1] == ink[2]; }

/// Planes that can show the ink: in RGB, where it would colour a grey picture or alpha comes into it.
Strips ableToShow(Strips picture, const Ink& ink, bool hasAlpha) {
  const ColourModel model = picture->layout().model;
  if (model == ColourModel::YCbCr && !hasAlpha) return planar(std::move(picture));
  const bool staysGrey = model == ColourModel::Grey && isNeutral(ink);
  return converted(std::move(picture), PixelLayout::planar(staysGrey ? model : ColourModel::Rgb, hasAlpha));
}

/// One for each plane.
Ink samplesOf(const Ink& ink, ColourModel model) {
  if (model == ColourModel::Grey) return {ink[0], ink[3]};
  if (model != ColourModel::YCbCr) return ink;
  const auto [y, cb, cr] = yCbCrOf(ink[0], ink[1], ink[2]);
  return {y, cb, cr, ink[3]};
}

class Extender final : public Stage {
 public:
  Extender(Strips picture, Size canvas, const Rect& place, const Ink& ink)
      : Stage({canvas, picture->layout(), picture->info().profile}),
        input_(std::move(picture)),
        place_(place),
        samples_(samplesOf(ink, layout().model)) {}

 private:
  void make(StripBuffer& out) override {
    for (int plane = 0; plane < layout().planes(); plane++) {
      const PlaneRows& rows = out.strip()[plane];
      std::memset(out.row(plane, rows.first), samples_[plane], rows.stride * rows.count);
    }
    const PlaneRows& made = out.strip()[0];
    const int end = std::min(made.end(), place_.y + place_.height);
    for (int y = std::max(made.first, place_.y); y < end;) {
      const Strip& in = input_.take(end - y);
      for (int plane = 0; plane < layout().planes(); plane++) copy(in[plane], plane, out);
      y += in[0].count;
    }
  }

  void copy(const PlaneRows& rows, int plane, StripBuffer& out) const {
    const Size step = layout().stepOf(plane);
    for (int y = rows.first; y < rows.end(); y++) {
      std::memcpy(out.row(plane, place_.y / step.height + y) + place_.x / step.width, rows.row(y),
                  input_.info().planeSize(plane).width);
    }
  }

  StripCursor input_;
  Rect place_;
  Ink samples_;
};

}  // namespace

Ink inkFrom(std::span<const double> colour) {
  Ink ink{255, 255, 255, 255};
  for (size_t i = 0; i < std::min(ink.size(), colour.size()); i++) {
    ink[i] = static_cast<uint8_t>(std::lround(std::clamp(colour[i], 0.0, 255.0)));
  }
  return ink;
}

bool canPaint(const RasterInfo& picture, const Ink& ink) {
  const bool isAlikeInAllProfiles = isNeutral(ink) && (ink[0] == 0 || ink[0] == 255);
  return isAlikeInAllProfiles || picture.profile.empty() || isSrgbProfile(picture.profile.span());
}

Strips extended(Strips picture, Size canvas, const Rect& place, const Ink& ink) {
  const bool hasAlpha = picture->layout().hasAlpha || ink[3] < 255;
  return std::make_unique<Extender>(ableToShow(std::move(picture), ink, hasAlpha), canvas, place, ink);
}

Strips flattened(Strips picture, const Ink& ink) {
  if (!picture->layout().hasAlpha) return picture;
  picture = ableToShow(std::move(picture), ink, true);
  const int width = picture->info().size.width;
  const PixelLayout opaque = PixelLayout::planar(picture->layout().model);
  const auto background = std::make_shared<Plane>(Size{width, 3});
  for (int c = 0; c < 3; c++) std::memset(background->row(c), ink[c], width);
  return mapped(std::move(picture), opaque, [=, colours = opaque.planes()](const Strip& in, StripBuffer& out) {
    for (int c = 0; c < colours; c++) {
      for (int y = in[0].first; y < in[0].end(); y++) {
        kernels<PlanarKernels>().blend(in[c].row(y), in[colours].row(y), background->row(c), width, out.row(c, y));
      }
    }
  });
}

}  // namespace pixmill
