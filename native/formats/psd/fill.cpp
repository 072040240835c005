#include "formats/psd/fill.h"

#include <cmath>
#include <numbers>

#include "core/srgb_curve.h"
#include "formats/layered/row_picture.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/mask.h"
#include "picture/colour.h"

namespace pixmill::psd {
namespace {

/// Stops and smoothness are measured up to this.
constexpr int kRampEnd = 4096;
constexpr size_t kMostStops = 1024;

struct Stop {
  double location = 0;
  /// Where between the stop before and this one the two are mixed evenly.
  double midpoint = 0.5;
  std::vector<float> value;
};

template <typename ValueOf>
std::vector<Stop> stopsFrom(const Value& list, ValueOf valueOf) {
  std::vector<Stop> stops;
  for (const Value& item : list.items()) {
    stops.push_back({item["Lctn"].number(0), std::clamp(item["Mdpn"].number(50) / 100, 0.01, 0.99), valueOf(item)});
  }
  std::ranges::stable_sort(stops, {}, &Stop::location);
  return stops;
}

std::vector<Stop> colourStopsOf(const Value& fill) {
  if (fill["Grad"].isNull()) return {{.value = colourFrom(fill["Clr"])}};
  return stopsFrom(fill["Grad"]["Clrs"], [](const Value& stop) { return colourFrom(stop["Clr"]); });
}

/// Smoothness goes from straight lines between the stops to a Catmull-Rom spline through them.
float valueAt(const std::vector<Stop>& stops, size_t band, double location, double smoothness) {
  const auto next = std::ranges::upper_bound(stops, location, {}, &Stop::location) - stops.begin();
  const auto at = [&](ptrdiff_t index) {
    return stops[std::clamp<ptrdiff_t>(index, 0, std::ssize(stops) - 1)].value[band];
  };
  if (next == 0 || next == std::ssize(stops)) return at(next);
  const double along = (location - stops[next - 1].location) / (stops[next].location - stops[next - 1].location);
  const double middle = stops[next].midpoint;
  const double t = along < middle ? along / middle / 2 : 1 - (1 - along) / (1 - middle) / 2;
  const double rise = at(next) - at(next - 1);
  const double bendIn = (at(next) - at(next - 2)) / 2 - rise;
  const double bendOut = (at(next + 1) - at(next - 1)) / 2 - rise;
  return static_cast<float>(at(next - 1) + rise * t + smoothness * t * (1 - t) * (bendIn * (1 - t) - bendOut * t));
}

/// The pixels of the gradient from its start to its end, with alpha.
std::vector<float> rampOf(const Value& fill, const std::vector<Stop>& colours) {
  std::vector<Stop> opacities = stopsFrom(fill["Grad"]["Trns"], [](const Value& stop) {
    return std::vector{static_cast<float>(stop["Opct"].number(100) / 100)};
  });
  if (opacities.empty()) opacities.push_back({.value = {1}});
  const double smoothness = fill["Grad"]["Intr"].number(kRampEnd) / kRampEnd;
  std::vector<float> ramp;
  for (int step = 0; step <= kRampEnd; step++) {
    const int location = fill["Rvrs"].flag() ? kRampEnd - step : step;
    for (size_t c = 0; c < colours[0].value.size(); c++) ramp.push_back(valueAt(colours, c, location, smoothness));
    ramp.push_back(valueAt(opacities, 0, location, smoothness));
  }
  return ramp;
}

/// Where on its ramp a gradient is at each point of the canvas.
class Geometry {
 public:
  Geometry(const Value& fill, const Rect& box) {
    const std::string type = fill["Type"].text("");
    style_ = type == "Rdl"    ? Style::Radial
             : type == "Rflc" ? Style::Reflected
             : type == "Dmnd" ? Style::Diamond
             : type == "Angl" ? Style::Angle
                              : Style::Linear;
    const double angle = fill["Angl"].number(90) * std::numbers::pi / 180;
    const Point direction{std::cos(angle), -std::sin(angle)};
    const Point centre{box.x + box.width * (0.5 + fill["Ofst"]["Hrzn"].number(0) / 100),
                       box.y + box.height * (0.5 + fill["Ofst"]["Vrtc"].number(0) / 100)};
    const double across = std::max(std::abs(direction.x) / box.width, std::abs(direction.y) / box.height);
    const double radius = fill["Scl"].number(100) / 100 / across / 2;
    // Photoshop puts both ends on whole pixels.
    const auto pointAt = [&](double distance) {
      return Point{std::floor(centre.x + direction.x * distance + 1e-6),
                   std::floor(centre.y + direction.y * distance + 1e-6)};
    };
    start_ = pointAt(style_ == Style::Linear ? -radius : 0);
    const Point span{pointAt(radius).x - start_.x, pointAt(radius).y - start_.y};
    const double squared = std::max(1.0, span.x * span.x + span.y * span.y);
    step_ = {span.x / squared, span.y / squared};
  }

  double at(int x, int y) const {
    const double along = (x - start_.x) * step_.x + (y - start_.y) * step_.y;
    const double aside = (y - start_.y) * step_.x - (x - start_.x) * step_.y;
    switch (style_) {
      case Style::Radial: return std::hypot(along, aside);
      case Style::Reflected: return std::abs(along);
      case Style::Diamond: return std::abs(along) + std::abs(aside);
      case Style::Angle: return std::atan2(-aside, -along) / (2 * std::numbers::pi) + 0.5;
      case Style::Linear: break;
    }
    return along;
  }

 private:
  enum class Style { Linear, Radial, Reflected, Diamond, Angle };

  Style style_;
  Point start_;
  /// How far along the ramp one pixel to the right, and one down, goes.
  Point step_;
};

template <typename Sample>
void paint(const std::vector<float>& ramp, const Geometry& geometry, const Rect& area, Sample* out) {
  const size_t bands = ramp.size() / (kRampEnd + 1);
  for (int y = area.y; y < area.y + area.height; y++) {
    for (int x = area.x; x < area.x + area.width; x++) {
      const auto step = static_cast<size_t>(std::clamp(geometry.at(x, y), 0.0, 1.0) * kRampEnd);
      for (size_t c = 0; c < bands; c++) *out++ = quantised<Sample>(ramp[step * bands + c]);
    }
  }
}

/// Empty unless the layer's outline bounds what shows.
Rect outlineBounds(const File& file, const Record& record) {
  const SharedBytes* outline = outlineOf(record);
  if (outline == nullptr || !Path::isEnabled(outline->span())) return {};
  const Path path(outline->span(), file.size);
  return path.coversOutside() ? Rect{} : path.bounds();
}

}  // namespace

std::vector<float> colourFrom(const Value& descriptor) {
  const auto has = [&](const char* key) { return descriptor[key].is<double>(); };
  const auto share = [&](const char* key, double whole) {
    return static_cast<float>(descriptor[key].number(0) / whole);
  };
  if (has("Rd")) return {share("Rd", 255), share("Grn", 255), share("Bl", 255)};
  if (has("redFloat")) return {share("redFloat", 1), share("greenFloat", 1), share("blueFloat", 1)};
  if (has("Gry")) return {1 - share("Gry", 100)};
  if (has("Cyn")) return {share("Cyn", 100), share("Mgnt", 100), share("Ylw", 100), share("Blck", 100)};
  if (has("Lmnc")) {
    const auto [red, green, blue] = layered::srgbOfLab({share("Lmnc", 1), share("A", 1), share("B", 1)});
    return {red, green, blue};
  }
  if (!has("Brgh")) return {};
  const auto channel = [&](float turn) {
    const float sector = std::fmod(turn + share("H", 60), 6.0F);
    return share("Brgh", 100) * (1 - share("Strt", 100) * std::clamp(std::min(sector, 4 - sector), 0.0F, 1.0F));
  };
  return {channel(5), channel(3), channel(1)};
}

Value drawableFillOf(const Record& record) {
  const SharedBytes* plain = record.block({"SoCo", "GdFl"});
  Value fill = plain != nullptr ? descriptorIn(plain, 4) : descriptorIn(record.block({"vscg"}), 8);
  const std::vector<Stop> stops = colourStopsOf(fill);
  const auto isOdd = [&](const Stop& stop) { return stop.value.empty() || stop.value.size() != stops[0].value.size(); };
  if (stops.empty() || stops.size() > kMostStops || std::ranges::any_of(stops, isOdd)) return {};
  return fill;
}

Rect fillBounds(const File& file, const Record& record) {
  const Rect canvas{0, 0, file.size.width, file.size.height};
  const Mask mask(file, record);
  return mask.has(MaskPart::Kind::Vector) && mask.outside() == 0 ? mask.bounds().intersect(canvas) : canvas;
}

VImage fillPicture(const File& file, const ColourSpace& space, const Record& record, Context& context) {
  const Value fill = drawableFillOf(record);
  const std::vector<Stop> colours = colourStopsOf(fill);
  const int bands = static_cast<int>(colours[0].value.size());
  const Rect area = fillBounds(file, record);
  const Rect shape = fill["Algn"].flag(true) ? outlineBounds(file, record) : Rect{};
  const Geometry geometry(fill, shape.empty() ? Rect{0, 0, file.size.width, file.size.height} : shape);
  const bool deep = space.depth() > 8;
  const auto rows = [ramp = rampOf(fill, colours), geometry, area, deep](int top, int count, uint8_t* out) {
    const Rect band{area.x, area.y + top, area.width, count};
    deep ? paint(ramp, geometry, band, reinterpret_cast<uint16_t*>(out)) : paint(ramp, geometry, band, out);
  };
  const VImage picture = layered::pictureOf({area.size(), bands + 1, deep, bands == 4, 1, rows}, context);
  return bands == space.bands() ? withProfile(picture, space.profile().span(), context) : picture;
}

}  // namespace pixmill::psd
