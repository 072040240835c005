#include "tuned/overlay.h"

#include <algorithm>
#include <array>

#include "kernels/planar.h"
#include "tuned/colour_model.h"
#include "tuned/paint.h"
#include "tuned/view.h"

namespace pixmill::tuned {
namespace {

/// The part `area` of the overlay, with alpha, and transparent where `area` reaches past it.
Picture cutOut(const Picture& source, const Rect& area) {
  const Rect inside = area.intersect({0, 0, source.size().width, source.size().height});
  View view(source.size());
  view.crop(inside);
  return extended(viewed(source, view), area.size(),
                  {inside.x - area.x, inside.y - area.y, inside.width, inside.height}, {0, 0, 0, 0});
}

void fade(Plane& alpha, double opacity) {
  const Mixture faded(opacity, 0, 0, 0);
  for (int y = 0; y < alpha.size().height; y++) {
    const std::array<const uint8_t*, 3> rows{alpha.row(y), alpha.row(y), alpha.row(y)};
    kernels<PlanarKernels>().mix(rows.data(), faded, alpha.size().width, alpha.row(y));
  }
}

/// The mean of each block of `step`, weighted by `weights` where there are any.
Plane subsampled(const Plane& plane, Size step, const Plane* weights) {
  const Size size = plane.size();
  Plane result(samplesFor(size, step));
  for (int top = 0; top < size.height; top += step.height) {
    for (int left = 0; left < size.width; left += step.width) {
      int sum = 0;
      int total = 0;
      for (int y = top; y < std::min(top + step.height, size.height); y++) {
        for (int x = left; x < std::min(left + step.width, size.width); x++) {
          const int weight = weights == nullptr ? 1 : weights->row(y)[x];
          sum += plane.row(y)[x] * weight;
          total += weight;
        }
      }
      result.row(top / step.height)[left / step.width] = static_cast<uint8_t>((sum + total / 2) / std::max(total, 1));
    }
  }
  return result;
}

}  // namespace

OverlayFit OverlayFit::on(const Picture& picture, const Rect& place, double opacity) {
  const Rect whole{0, 0, picture.size().width, picture.size().height};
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

Overlay::Overlay(const Picture& source, const OverlayFit& fit)
    : covered_(fit.covered), colour_(cutOut(source, covered_)) {
  alpha_ = std::move(colour_.planes.back());
  colour_.planes.pop_back();
  colour_.layout.hasAlpha = false;
  fade(alpha_, fit.opacity);
  if (fit.model != Model::Grey) convertToRgb(colour_);
  if (fit.model == Model::YCbCr) colour_ = asYCbCr(colour_, kFullChroma);
  if (fit.chromaStep == kFullChroma) return;
  for (int c = 1; c < 3; c++) colour_.planes[c] = subsampled(colour_.planes[c], fit.chromaStep, &alpha_);
  colour_.layout.chromaStep = fit.chromaStep;
  chromaAlpha_ = subsampled(alpha_, fit.chromaStep, nullptr);
}

void Overlay::blendOnto(Picture& picture, int x, int y) const {
  const int left = x + covered_.x;
  const int top = y + covered_.y;
  if (picture.layout.hasAlpha) return blendOntoTranslucent(picture, left, top);
  for (int c = 0; c < colour_.layout.planes(); c++) {
    const Size step = colour_.layout.stepOf(c);
    const Plane& alpha = step == kFullChroma ? alpha_ : chromaAlpha_;
    for (int row = 0; row < alpha.size().height; row++) {
      uint8_t* beneath = picture.planes[c].row(top / step.height + row) + left / step.width;
      kernels<PlanarKernels>().blend(colour_.planes[c].row(row), alpha.row(row), beneath, alpha.size().width, beneath);
    }
  }
}

// The less there is beneath, the greater the overlay's share of the colour.
void Overlay::blendOntoTranslucent(Picture& picture, int left, int top) const {
  Plane shares({covered_.width, 1});
  for (int y = 0; y < covered_.height; y++) {
    uint8_t* alpha = picture.planes.back().row(top + y) + left;
    for (int x = 0; x < covered_.width; x++) {
      const int over = alpha_.row(y)[x];
      const int both = over * 255 + alpha[x] * (255 - over);
      shares.row(0)[x] = static_cast<uint8_t>(over == 0 ? 0 : (over * 255 * 255 + both / 2) / both);
      alpha[x] = static_cast<uint8_t>((both + 127) / 255);
    }
    for (int c = 0; c < colour_.layout.planes(); c++) {
      uint8_t* beneath = picture.planes[c].row(top + y) + left;
      kernels<PlanarKernels>().blend(colour_.planes[c].row(y), shares.row(0), beneath, covered_.width, beneath);
    }
  }
}

}  // namespace pixmill::tuned
