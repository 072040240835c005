#include "formats/layered/ramp.h"

#include <algorithm>
#include <cmath>

#include "core/srgb_curve.h"
#include "formats/layered/lab.h"

namespace pixmill::layered {
namespace {

struct Stop {
  double at = 0;
  /// Where between the stop before and this one the two are mixed evenly.
  double midpoint = 0.5;
  std::vector<float> value;
};

std::vector<Stop> stopsFrom(const Value& list) {
  std::vector<Stop> stops;
  for (const Value& item : list.items()) {
    Stop& stop = stops.emplace_back(Stop{item["at"].number(0), std::clamp(item["midpoint"].number(0.5), 0.01, 0.99)});
    for (const Value& sample : item["value"].items()) stop.value.push_back(static_cast<float>(sample.number(0)));
    stop.value.resize(std::clamp<size_t>(stops[0].value.size(), 1, 4));
  }
  if (stops.empty()) stops.push_back({.value = {1}});
  std::ranges::stable_sort(stops, {}, &Stop::at);
  return stops;
}

float valueAt(const std::vector<Stop>& stops, size_t band, double position, double smoothness) {
  const auto next = std::ranges::upper_bound(stops, position, {}, &Stop::at) - stops.begin();
  const auto at = [&](ptrdiff_t index) {
    return stops[std::clamp<ptrdiff_t>(index, 0, std::ssize(stops) - 1)].value[band];
  };
  if (next == 0 || next == std::ssize(stops)) return at(next);
  const double along = (position - stops[next - 1].at) / (stops[next].at - stops[next - 1].at);
  const double middle = stops[next].midpoint;
  const double t = along < middle ? along / middle / 2 : 1 - (1 - along) / (1 - middle) / 2;
  const double rise = at(next) - at(next - 1);
  const double bendIn = (at(next) - at(next - 2)) / 2 - rise;
  const double bendOut = (at(next + 1) - at(next - 1)) / 2 - rise;
  const double past = rise * t + smoothness * t * (1 - t) * (bendIn * (1 - t) - bendOut * t);
  // The spline never overshoots its stops.
  return static_cast<float>(at(next - 1) + std::clamp(past, std::min(0.0, rise), std::max(0.0, rise)));
}

/// From linear sRGB to the cone responses of Oklab, whose other axes are linear in the cube roots of these.
constexpr Matrix kSrgbToCones{
    {{0.4122215F, 0.5363325F, 0.0514460F}, {0.2119035F, 0.6806995F, 0.1073970F}, {0.0883025F, 0.2817188F, 0.6299787F}}};

Triple intoSpace(std::string_view space, Triple colour) {
  if (space == "lab") return labOfSrgb(colour);
  for (float& value : colour) value = SrgbCurve::get().toLinear(value);
  if (space == "linear") return colour;
  colour = kSrgbToCones * colour;
  for (float& value : colour) value = std::cbrt(value);
  return colour;
}

Triple outOfSpace(std::string_view space, Triple colour) {
  static const Matrix kConesToSrgb = inverseOf(kSrgbToCones);
  if (space == "lab") return srgbOfLab(colour);
  if (space != "linear") {
    for (float& value : colour) value = value * value * value;
    colour = kConesToSrgb * colour;
  }
  for (float& value : colour) value = SrgbCurve::get().toEncoded(std::clamp(value, 0.0F, 1.0F));
  return colour;
}

}  // namespace

std::vector<float> rampOf(const Value& gradient) {
  std::vector<Stop> colours = stopsFrom(gradient["colors"]);
  const std::vector<Stop> opacities = stopsFrom(gradient["opacities"]);
  const size_t bands = colours[0].value.size();
  const std::string space = bands == 3 ? gradient["space"].text("") : "";
  const auto change = [&](float* rgb, auto convert) {
    if (!space.empty()) std::ranges::copy(convert(space, {rgb[0], rgb[1], rgb[2]}), rgb);
  };
  for (Stop& stop : colours) change(stop.value.data(), intoSpace);

  const double smoothness = gradient["smoothness"].number(1);
  const bool isReversed = gradient["reverse"].flag();
  std::vector<float> ramp((kRampSteps + 1) * (bands + 1));
  for (int step = 0; step <= kRampSteps; step++) {
    const double position = static_cast<double>(isReversed ? kRampSteps - step : step) / kRampSteps;
    float* pixel = &ramp[step * (bands + 1)];
    for (size_t band = 0; band < bands; band++) pixel[band] = valueAt(colours, band, position, smoothness);
    change(pixel, outOfSpace);
    pixel[bands] = valueAt(opacities, 0, position, smoothness);
  }
  return ramp;
}

}  // namespace pixmill::layered
