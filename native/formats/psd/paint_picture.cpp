#include <cmath>
#include <numbers>

#include "core/srgb_curve.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/ramp.h"
#include "formats/layered/row_picture.h"
#include "formats/psd/paint.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

using layered::kRampSteps;

Point offsetOf(const Value& paint) {
  const std::vector<Point> points = layered::pointsFrom(paint["offset"]);
  return points.empty() ? Point{} : points[0];
}

/// Where on its ramp a gradient is at each pixel.
class Geometry {
 public:
  Geometry(const Value& paint, const PaintFrame& frame) {
    const Rect& box = frame.box;
    if (box.empty()) {
      step_ = {1.0 / std::max(1, frame.size.width - 1), 0};
      return;
    }
    const std::string style = paint["style"].text("");
    style_ = style == "radial"      ? Style::Radial
             : style == "reflected" ? Style::Reflected
             : style == "diamond"   ? Style::Diamond
             : style == "angle"     ? Style::Angle
                                    : Style::Linear;
    const double angle = paint["angle"].number(90) * std::numbers::pi / 180;
    const Point direction{std::cos(angle), -std::sin(angle)};
    const Point offset = offsetOf(paint);
    const Point centre{box.x + box.width * (0.5 + offset.x), box.y + box.height * (0.5 + offset.y)};
    const double across = std::max(std::abs(direction.x) / box.width, std::abs(direction.y) / box.height);
    const double radius = paint["scale"].number(1) / across / 2;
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
    if (style_ == Style::Linear) return along;
    const double aside = (y - start_.y) * step_.x - (x - start_.x) * step_.y;
    switch (style_) {
      case Style::Radial: return std::sqrt(along * along + aside * aside);
      case Style::Diamond: return std::abs(along) + std::abs(aside);
      case Style::Angle: return std::atan2(-aside, -along) / (2 * std::numbers::pi) + 0.5;
      default: return std::abs(along);
    }
  }

 private:
  enum class Style { Linear, Radial, Reflected, Diamond, Angle };

  Style style_ = Style::Linear;
  Point start_;
  /// How far along the ramp one pixel to the right, and one down, goes.
  Point step_;
};

/// A colour is a ramp of one step.
template <typename Sample>
VImage rampPicture(const Value& paint, const PaintFrame& frame, Context& context) {
  const bool isSolid = paint["colors"].isNull();
  std::vector<Sample> ramp;
  if (isSolid) {
    for (const Value& sample : paint["color"].items())
      ramp.push_back(quantised<Sample>(static_cast<float>(sample.number())));
    ramp.push_back(quantised<Sample>(1));
  } else {
    for (const float sample : layered::rampOf(paint)) ramp.push_back(quantised<Sample>(sample));
  }
  const int steps = isSolid ? 0 : kRampSteps;
  const int bands = static_cast<int>(ramp.size()) / (steps + 1);
  const auto rows = [ramp, steps, bands, geometry = Geometry(paint, frame), width = frame.size.width](
                        int top, int count, uint8_t* bytes) {
    auto* out = reinterpret_cast<Sample*>(bytes);
    for (int y = top; y < top + count; y++) {
      for (int x = 0; x < width; x++) {
        const auto step = static_cast<size_t>(std::min(std::max(0.0, geometry.at(x, y)), 1.0) * steps);
        for (int band = 0; band < bands; band++) *out++ = ramp[step * bands + band];
      }
    }
  };
  return layered::pictureOf({frame.size, bands, sizeof(Sample) == 2, bands == 5, 1, rows}, context);
}

/// The two pixels of a repeating row or column around a position, and the share of the second.
struct Neighbours {
  Neighbours(double position, int length) {
    const double within = position - std::floor(position / length) * length;
    first = std::clamp(static_cast<int>(within), 0, length - 1);
    second = (first + 1) % length;
    share = static_cast<float>(within - first);
  }
  int first;
  int second;
  float share;
};

template <typename Sample>
VImage tiledPicture(VImage tile, const Value& paint, const PaintFrame& frame, Context& context) {
  const double scale = std::clamp(paint["scale"].number(1) * frame.scale, 1e-3, 1e4);
  const Size stored = sizeOf(tile);
  tile = withAlpha(withDepth(tile, 8 * sizeof(Sample)));
  const auto scaled = [&](int side) { return static_cast<int>(std::max(1.0, std::round(side * scale))); };
  if (scale < 0.5) tile = layered::scaledTo(tile, {scaled(stored.width), scaled(stored.height)});
  const Size size = sizeOf(tile);
  const Point step{size.width / (stored.width * scale), size.height / (stored.height * scale)};
  const double angle = paint["angle"].number(0) * std::numbers::pi / 180;
  const Point turn{std::cos(angle), std::sin(angle)};
  const Point offset = offsetOf(paint);
  const Point origin{frame.origin.x + offset.x * frame.scale, frame.origin.y + offset.y * frame.scale};
  const int bands = tile.bands();
  const auto rows = [=, samples = samplesOf(tile, context), width = frame.size.width](int top, int count,
                                                                                      uint8_t* bytes) {
    const auto* in = reinterpret_cast<const Sample*>(samples.data());
    auto* out = reinterpret_cast<Sample*>(bytes);
    for (int y = top; y < top + count; y++) {
      for (int x = 0; x < width; x++) {
        const Point from{x - origin.x, y - origin.y};
        const Neighbours across((from.x * turn.x - from.y * turn.y) * step.x, size.width);
        const Neighbours down((from.x * turn.y + from.y * turn.x) * step.y, size.height);
        for (int band = 0; band < bands; band++) {
          const auto inRow = [&](int row) {
            const Sample* line = in + static_cast<size_t>(row) * size.width * bands + band;
            const float first = line[static_cast<size_t>(across.first) * bands];
            return first + (line[static_cast<size_t>(across.second) * bands] - first) * across.share;
          };
          const float upper = inRow(down.first);
          *out++ = static_cast<Sample>(std::lrint(upper + (inRow(down.second) - upper) * down.share));
        }
      }
    }
  };
  return layered::pictureOf({frame.size, bands, sizeof(Sample) == 2, isCmyk(tile), 1, rows}, context);
}

template <typename Sample>
VImage pictureIn(const Value& paint, const PaintFrame& frame, const Patterns& patterns, Context& context) {
  if (paint["type"].text() != "pattern") return rampPicture<Sample>(paint, frame, context);
  return tiledPicture<Sample>(patterns.picture(paint["id"].text(), context), paint, frame, context);
}

}  // namespace

VImage paintPicture(const Value& paint, const PaintFrame& frame, const ColourSpace& space, const Patterns& patterns,
                    Context& context) {
  const VImage picture = space.depth() > 8 ? pictureIn<uint16_t>(paint, frame, patterns, context)
                                           : pictureIn<uint8_t>(paint, frame, patterns, context);
  if (colourBandsOf(picture) == space.bands()) return withProfile(picture, space.profile().span(), context);
  return toProfile(picture, space.profile().span(), context);
}

}  // namespace pixmill::psd
