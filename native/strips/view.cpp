#include "strips/view.h"

#include <cmath>
#include <utility>

namespace pixmill {
namespace {

int rounded(double value) { return static_cast<int>(std::lround(value)); }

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

Axis mirrored(const Axis& axis, int side) {
  return {side - axis.start - axis.length, axis.length, side - axis.end, side - axis.begin, axis.count};
}

Axis scaled(const Axis& axis, int side) {
  return {axis.start * side / axis.end, axis.length * side / axis.end, 0, side, axis.count};
}

Axis within(const Axis& axis, int first, int length) {
  return {axis.start - first, axis.length, std::max(axis.begin - first, 0), std::min(axis.end - first, length),
          axis.count};
}

/// Samples start at the edge that ends up at the top or the left, so an odd one out overhangs the other edge.
Axis inSamples(const Axis& axis, double sourceStep, int resultStep, bool isFlipped) {
  const int count = (axis.count + resultStep - 1) / resultStep;
  const double overhang = axis.ratio() * (count * resultStep - axis.count) / sourceStep;
  Axis samples{axis.start / sourceStep - (isFlipped ? overhang : 0), axis.length / sourceStep + overhang,
               static_cast<int>(axis.begin / sourceStep), static_cast<int>(std::ceil(axis.end / sourceStep)), count};
  (isFlipped ? samples.firstOverhang : samples.lastOverhang) = overhang;
  return samples;
}

std::pair<int, int> reachOf(const Axis& axis) {
  // Three lobes of a subsampled plane with room for grouped rows, or of the coarsest plane that a JPEG can have.
  const double margin = 9 * axis.ratio() + 16;
  return {static_cast<int>(std::max<double>(axis.begin, axis.start - margin)),
          static_cast<int>(std::min<double>(axis.end, axis.start + axis.length + margin))};
}

bool showTheSame(Axis a, const Axis& b) {
  a.count = b.count;
  return a == b;
}

}  // namespace

void View::crop(const Rect& area) {
  const Rect unturned = turn_.transposes ? Rect{area.y, area.x, area.height, area.width} : area;
  cropAxis(x_, unturned.x, unturned.width, turn_.flipsX, isResized_);
  cropAxis(y_, unturned.y, unturned.height, turn_.flipsY, isResized_);
}

void View::resize(Size size, Filter filter) {
  const Size unturned = turn_.applyTo(size);
  x_.count = unturned.width;
  y_.count = unturned.height;
  filter_ = filter;
  isResized_ = true;
}

View View::ofUnturned(const Turn& turn) const {
  View view = *this;
  view.source_ = turn.applyTo(source_);
  if (turn.transposes) std::swap(view.x_, view.y_);
  if (turn.flipsX) view.x_ = mirrored(view.x_, view.source_.width);
  if (turn.flipsY) view.y_ = mirrored(view.y_, view.source_.height);
  view.turn_ = turn.then(turn_);
  return view;
}

View View::ofScaled(Size source) const {
  View view = *this;
  view.source_ = source;
  view.x_ = scaled(x_, source.width);
  view.y_ = scaled(y_, source.height);
  return view;
}

View View::ofPart(const Rect& part) const {
  View view = *this;
  view.source_ = part.size();
  view.x_ = within(x_, part.x, part.width);
  view.y_ = within(y_, part.y, part.height);
  return view;
}

bool View::keepsAllPixels() const { return x_ == Axis::whole(source_.width) && y_ == Axis::whole(source_.height); }

bool View::showsTheSameAs(const View& other) const {
  return showTheSame(x_, other.x_) && showTheSame(y_, other.y_) && turn_ == other.turn_ && filter_ == other.filter_;
}

Size View::resizedWindow() const {
  return {rounded(window().width / x_.ratio()), rounded(window().height / y_.ratio())};
}

Rect View::shownPart() const {
  return {rounded((x_.start - x_.begin) / x_.ratio()), rounded((y_.start - y_.begin) / y_.ratio()), x_.count, y_.count};
}

Rect View::reach() const {
  const auto [left, right] = reachOf(x_);
  const auto [top, bottom] = reachOf(y_);
  return {left, top, right - left, bottom - top};
}

Resampling View::resampling(const PlaneGrid& source, Size resultStep) const {
  const Size step = turn_.applyTo(resultStep);
  // Without a resize, chroma is enlarged as every JPEG decoder does it.
  const bool onlyUpsamples = !isResized_ && step == kFullChroma;
  return {inSamples(x_, source.xStep, step.width, turn_.flipsX), inSamples(y_, source.yStep, step.height, turn_.flipsY),
          onlyUpsamples ? Filter::Linear : filter_};
}

}  // namespace pixmill
