#include "strips/overlay.h"

#include <algorithm>
#include <cstring>

#include "kernels/planar.h"
#include "strips/convert.h"
#include "strips/paint.h"
#include "strips/viewing.h"

namespace pixmill {
namespace {

Rect wholeOf(Size size) { return {0, 0, size.width, size.height}; }

/// The part `area` of the overlay, with alpha, and transparent where `area` reaches past it.
Strips cutOut(Strips source, const Rect& area, Context& context) {
  const Rect inside = area.intersect(wholeOf(source->info().size));
  Rendition part{View(source->info().size)};
  part.view.crop(inside);
  return extended(stripsOf(std::move(rendered(std::move(source), {&part, 1}, context)[0])), area.size(),
                  {inside.x - area.x, inside.y - area.y, inside.width, inside.height}, {0, 0, 0, 0});
}

Strips faded(Strips source, double opacity) {
  const RasterInfo info = source->info();
  return mapped(std::move(source), info.layout, [=](const Strip& in, StripBuffer& out) {
    const int alpha = info.layout.colourChannels();
    for (int plane = 0; plane < alpha; plane++) out.pass(plane, in[plane]);
    for (int y = in[0].first; y < in[0].end(); y++) {
      const std::array rows{in[alpha].row(y), in[alpha].row(y), in[alpha].row(y)};
      kernels<PlanarKernels>().mix(rows.data(), {opacity, 0, 0, 0}, info.size.width, out.row(alpha, y));
    }
  });
}

Plane subsampled(const Plane& plane, Size step) {
  const Size size = plane.size();
  Plane result(samplesFor(size, step));
  for (int y = 0; y < size.height; y += step.height) {
    const uint8_t* lower = plane.row(std::min(y + step.height, size.height) - 1);
    kernels<PlanarKernels>().halve(plane.row(y), lower, size.width, result.row(y / step.height));
  }
  return result;
}

}  // namespace

OverlayFit OverlayFit::on(const RasterInfo& picture, const Rect& place, double opacity) {
  const Rect whole = wholeOf(picture.size);
  const Size step = picture.layout.chromaStep;
  const Rect shown = place.intersect(whole);
  const Size end = samplesFor({shown.x + shown.width, shown.y + shown.height}, step);
  const int left = shown.x / step.width * step.width;
  const int top = shown.y / step.height * step.height;
  const Rect covered = whole.intersect({left, top, end.width * step.width - left, end.height * step.height - top});
  return {picture.layout.model, step, {left - place.x, top - place.y, covered.width, covered.height}, opacity};
}

std::string OverlayFit::key() const {
  std::string text = std::to_string(opacity);
  for (const int number : {static_cast<int>(model), chromaStep.width, chromaStep.height, covered.x, covered.y,
                           covered.width, covered.height}) {
    text += " " + std::to_string(number);
  }
  return text;
}

Overlay::Overlay(Strips source, const OverlayFit& fit, Context& context) : covered_(fit.covered) {
  Strips part = faded(cutOut(std::move(source), covered_, context), fit.opacity);
  colours_ = rasterOf(converted(std::move(part), {fit.model, true, 8, true, fit.chromaStep}));
  if (fit.chromaStep != kFullChroma) chromaAlpha_ = subsampled(colours_->planes().back(), fit.chromaStep);
}

Strips Overlay::blended(std::shared_ptr<const Overlay> overlay, Strips picture, int x, int y) {
  const RasterInfo info = picture->info();
  const Rect area{x + overlay->covered_.x, y + overlay->covered_.y, overlay->covered_.width, overlay->covered_.height};
  return mapped(std::move(picture), info.layout, [=, overlay = std::move(overlay)](const Strip& in, StripBuffer& out) {
    const bool isCovered = in[0].end() > area.y && in[0].first < area.y + area.height;
    for (int plane = 0; plane < info.layout.planes(); plane++) {
      if (!isCovered) out.pass(plane, in[plane]);
      for (int row = in[plane].first; isCovered && row < in[plane].end(); row++) {
        std::memcpy(out.row(plane, row), in[plane].row(row), info.planeSize(plane).width);
      }
    }
    if (!isCovered) return;
    info.layout.hasAlpha ? overlay->blendOntoTranslucent(area, out) : overlay->blendOntoOpaque(area, out);
  });
}

void Overlay::blendOntoOpaque(const Rect& area, StripBuffer& picture) const {
  const PixelLayout& layout = colours_->info().layout;
  for (int c = 0; c < layout.colourChannels(); c++) {
    const Size step = layout.stepOf(c);
    const Plane& alpha = step == kFullChroma ? colours_->planes().back() : chromaAlpha_;
    const PlaneRows& rows = picture.strip()[c];
    const int top = area.y / step.height;
    for (int y = std::max(rows.first, top); y < std::min(rows.end(), top + alpha.size().height); y++) {
      uint8_t* beneath = picture.row(c, y) + area.x / step.width;
      kernels<PlanarKernels>().blend(colours_->planes()[c].row(y - top), alpha.row(y - top), beneath,
                                     alpha.size().width, beneath);
    }
  }
}

// The less there is beneath, the greater the overlay's share of the colour.
void Overlay::blendOntoTranslucent(const Rect& area, StripBuffer& picture) const {
  const int colours = colours_->info().layout.colourChannels();
  const PlaneRows& rows = picture.strip()[0];
  Plane shares({area.width, 1});
  for (int y = std::max(rows.first, area.y); y < std::min(rows.end(), area.y + area.height); y++) {
    uint8_t* alpha = picture.row(colours, y) + area.x;
    for (int x = 0; x < area.width; x++) {
      const int over = colours_->planes()[colours].row(y - area.y)[x];
      const int both = over * 255 + alpha[x] * (255 - over);
      shares.row(0)[x] = static_cast<uint8_t>(over == 0 ? 0 : (over * 255 * 255 + both / 2) / both);
      alpha[x] = static_cast<uint8_t>((both + 127) / 255);
    }
    for (int c = 0; c < colours; c++) {
      uint8_t* beneath = picture.row(c, y) + area.x;
      kernels<PlanarKernels>().blend(colours_->planes()[c].row(y - area.y), shares.row(0), beneath, area.width,
                                     beneath);
    }
  }
}

}  // namespace pixmill
