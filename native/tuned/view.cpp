#include "tuned/view.h"

#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/thread_pool.h"
#include "kernels/planar.h"

namespace pixmill::tuned {
namespace {

/// A crop that comes before the resize also hides what lies outside it from the filter.
void cropAxis(Axis& axis, int first, int count, bool isFlipped, bool isResized) {
  const double ratio = axis.ratio();
  axis.start += ratio * (isFlipped ? axis.count - first - count : first);
  axis.length = ratio * count;
  axis.count = count;
  if (isResized) return;
  axis.begin = static_cast<int>(axis.start);
  axis.end = axis.begin + count;
}

/// Samples start at the edge that ends up at the top or the left, so an odd one out overhangs the other edge.
Axis inSamples(const Axis& axis, double sourceStep, int resultStep, bool isFlipped) {
  const int count = (axis.count + resultStep - 1) / resultStep;
  const double overhang = axis.ratio() * (count * resultStep - axis.count);
  return {(axis.start - (isFlipped ? overhang : 0)) / sourceStep, (axis.length + overhang) / sourceStep,
          static_cast<int>(axis.begin / sourceStep), static_cast<int>(std::ceil(axis.end / sourceStep)), count};
}

std::pair<int, int> reachOf(const Axis& axis) {
  // Three lobes of a subsampled plane with room for grouped rows, or of the coarsest plane that a JPEG can have.
  const double margin = 9 * axis.ratio() + 16;
  return {static_cast<int>(std::max<double>(axis.begin, axis.start - margin)),
          static_cast<int>(std::min<double>(axis.end, axis.start + axis.length + margin))};
}

bool hasSameWindow(Axis a, const Axis& b) {
  a.count = b.count;
  return a == b;
}

Plane turnedPlane(const Plane& plane, const Turn& turn) {
  const auto& planar = kernels<PlanarKernels>();
  const Size size = plane.size();
  Plane result(turn.applyTo(size));
  const uint8_t* first = plane.row(turn.flipsY ? size.height - 1 : 0);
  const ptrdiff_t stride = static_cast<ptrdiff_t>(plane.stride()) * (turn.flipsY ? -1 : 1);
  if (turn.transposes) {
    const ptrdiff_t resultStride = static_cast<ptrdiff_t>(result.stride()) * (turn.flipsX ? -1 : 1);
    planar.transpose(first, stride, size, result.row(turn.flipsX ? size.width - 1 : 0), resultStride);
    return result;
  }
  for (int y = 0; y < size.height; y++) {
    if (turn.flipsX) {
      planar.mirror(first + y * stride, size.width, result.row(y));
    } else {
      std::memcpy(result.row(y), first + y * stride, size.width);
    }
  }
  return result;
}

}  // namespace

void View::crop(const Rect& area) {
  const Rect unturned = turn_.transposes ? Rect{area.y, area.x, area.height, area.width} : area;
  cropAxis(x_, unturned.x, unturned.width, turn_.flipsX, isResized_);
  cropAxis(y_, unturned.y, unturned.height, turn_.flipsY, isResized_);
}

void View::turn(const Turn& next) { turn_ = turn_.then(next); }

void View::resize(Size size, Filter filter) {
  const Size unturned = turn_.applyTo(size);
  x_.count = unturned.width;
  y_.count = unturned.height;
  filter_ = filter;
  isResized_ = true;
}

bool View::showsTheSameAs(const View& other) const {
  return hasSameWindow(x_, other.x_) && hasSameWindow(y_, other.y_) && turn_ == other.turn_ && filter_ == other.filter_;
}

Rect View::reach() const {
  const auto [left, right] = reachOf(x_);
  const auto [top, bottom] = reachOf(y_);
  return {left, top, right - left, bottom - top};
}

Resampling View::resampling(double sourceStepX, double sourceStepY, Size resultStep) const {
  const Size step = turn_.applyTo(resultStep);
  // Without a resize, chroma is enlarged as every JPEG decoder does it.
  const bool onlyUpsamples = !isResized_ && step == kFullChroma;
  return {inSamples(x_, sourceStepX, step.width, turn_.flipsX), inSamples(y_, sourceStepY, step.height, turn_.flipsY),
          onlyUpsamples ? Filter::Linear : filter_};
}

Picture View::unturnedPicture(const Layout& layout) const {
  return {{x_.count, y_.count}, {layout.model, layout.hasAlpha, turn_.applyTo(layout.chromaStep)}};
}

Picture View::turned(Picture unturned) const {
  if (turn_ == Turn{}) return unturned;
  for (Plane& plane : unturned.planes) plane = turnedPlane(plane, turn_);
  unturned.layout.chromaStep = turn_.applyTo(unturned.layout.chromaStep);
  return unturned;
}

void resample(std::span<const Plane> source, const Resampling& resampling, std::span<Plane> result, bool hasAlpha) {
  const auto resizer = Resizer::create(resampling, result, hasAlpha);
  for (int y = resampling.y.begin; y < resampling.y.end; y++) {
    std::array<const uint8_t*, 4> rows{};
    for (size_t plane = 0; plane < source.size(); plane++) rows[plane] = source[plane].row(y);
    resizer->push(y, rows.data());
  }
}

Picture viewed(const Picture& source, const View& view) {
  const Layout& layout = source.layout;
  Picture result = view.unturnedPicture(layout);
  // Colour is weighted by alpha, so those planes go together.
  const int together = layout.hasAlpha ? layout.planes() : 1;
  parallelFor(layout.planes() / together, [&](int first) {
    const Size step = layout.stepOf(first);
    resample(std::span(source.planes).subspan(first, together), view.resampling(step.width, step.height, step),
             std::span(result.planes).subspan(first, together), layout.hasAlpha);
  });
  return view.turned(std::move(result));
}

}  // namespace pixmill::tuned
