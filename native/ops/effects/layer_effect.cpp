// Where one layer effect shows, as a grey picture. The `composite` operation gives it its colour.
//
// The input is the layer, of which alpha counts, or with `isMask` its first band. It lies at `x`, `y` on the result.
// `effect` is described in lib/engine/layer.ts, and its lengths are multiplied by `scale`. A second band holds a
// bevel's shadow, or how far along its gradient a glow or a shape burst is.
#include <cmath>
#include <numbers>

#include "core/error.h"
#include "core/srgb_curve.h"
#include "ops/composite/blend.h"
#include "ops/effects/matte.h"
#include "ops/filters/spline.h"
#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill::effects {
namespace {

/// Ten times Photoshop's own limit. The work grows with its square.
constexpr double kLargestSize = 2500;

float unit(float value) { return std::min(std::max(0.0F, value), 1.0F); }
Rect grown(const Rect& rect, int by) { return {rect.x - by, rect.y - by, rect.width + 2 * by, rect.height + 2 * by}; }
filters::SampledCurve contourFrom(const Value& points) { return filters::SampledCurve(filters::Spline(points)); }

class Renderer {
 public:
  Renderer(const Node& node, const VImage& layer, Context& context)
      : effect_(node.args["effect"]),
        scale_(node.args["scale"].number(1)),
        size_(lengthOf("size")),
        result_{0, 0, node.size.width, node.size.height},
        bounds_{node.args["x"].integer(), node.args["y"].integer(), layer.width(), layer.height()},
        layer_(layer),
        band_(node.args["isMask"].flag() ? 0
              : hasAlpha(layer)          ? layer.bands() - 1
                                         : -1),
        context_(context) {
    if (size_ + lengthOf("soften") <= kLargestSize) return;
    throw Error(ErrorCode::LimitExceeded,
                "a layer effect would be more than 2,500 pixels wide; scale the document less");
  }

  VImage render() {
    const std::string& type = effect_["type"].text();
    if (type == "bevel") return bevel();
    if (type == "stroke") return stroke();
    return type == "satin" ? satin() : shadowOrGlow(type.starts_with("inner"));
  }

 private:
  double lengthOf(const char* key) const { return effect_[key].number(0) * scale_; }

  std::array<int, 2> offset() const {
    const Value::Array& pair = effect_["offset"].items();
    const auto along = [&](size_t axis) {
      return pair.size() == 2 ? static_cast<int>(std::lround(std::clamp(pair[axis].number() * scale_, -1e7, 1e7))) : 0;
    };
    return {along(0), along(1)};
  }

  /// The layer's shape around `wanted`, as far as an effect of this reach needs it, and can differ from nothing.
  Matte shapeAround(const Rect& wanted, double reach) const {
    const int margin = static_cast<int>(std::ceil(reach)) + 2;
    const Rect area = grown(wanted, margin).intersect(grown(bounds_, margin));
    if (!area.empty()) context_.checkSize(area.size());
    Matte matte(area);
    const Rect held = area.intersect(bounds_);
    if (held.empty()) return matte;
    const VImage part =
        held == bounds_ ? layer_ : layer_.crop(held.x - bounds_.x, held.y - bounds_.y, held.width, held.height);
    const bool isDeep = part.format() != VIPS_FORMAT_UCHAR;
    const SharedBytes samples = band_ < 0 ? SharedBytes() : samplesOf(isDeep ? withDepth(part, 16) : part, context_);
    const size_t bands = part.bands();
    for (int y = 0; y < held.height; y++) {
      const std::span<float> row = matte.row(held.y - area.y + y).subspan(held.x - area.x, held.width);
      const auto read = [&](const auto* in, float scale) {
        in += y * row.size() * bands + band_;
        for (size_t x = 0; x < row.size(); x++) row[x] = static_cast<float>(in[x * bands]) / scale;
      };
      if (band_ < 0) {
        std::ranges::fill(row, 1.0F);
      } else {
        isDeep ? read(reinterpret_cast<const uint16_t*>(samples.data()), 65535) : read(samples.data(), 255);
      }
    }
    return matte;
  }

  /// `valuesAt(x, y)` gives each band of a pixel.
  template <typename ValuesAt>
  VImage pictureOf(ValuesAt valuesAt) const {
    constexpr size_t kBands = std::tuple_size_v<decltype(valuesAt(0, 0))>;
    Buffer samples(result_.size().area() * kBands);
    uint8_t* out = samples.data();
    for (int y = 0; y < result_.height; y++) {
      for (int x = 0; x < result_.width; x++) {
        for (const float value : valuesAt(x, y)) *out++ = quantised<uint8_t>(value);
      }
    }
    return pictureFrom(SharedBytes(std::move(samples)), result_.size(), kBands, VIPS_FORMAT_UCHAR);
  }

  /// The same for what depends on one matte alone, which lies shifted by `dx` and `dy`. `shown` is asked for few
  /// values.
  template <typename Shown>
  VImage pictureThrough(const Matte& matte, int dx, int dy, const Shown& shown) const {
    constexpr int kSteps = 16 * 255;
    std::array<uint8_t, kSteps + 1> table{};
    for (int step = 0; step <= kSteps; step++)
      table[step] = quantised<uint8_t>(shown(static_cast<float>(step) / kSteps));
    Buffer samples(result_.size().area());
    std::vector<float> row(result_.width);
    uint8_t* out = samples.data();
    for (int y = 0; y < result_.height; y++) {
      matte.read(-dx, y - dy, row);
      for (const float value : row) *out++ = table[static_cast<int>(unit(value) * kSteps + 0.499F)];
    }
    return pictureFrom(SharedBytes(std::move(samples)), result_.size(), 1, VIPS_FORMAT_UCHAR);
  }

  /// An inner effect is cast by all that is not the layer.
  VImage shadowOrGlow(bool isInner) const {
    const auto [dx, dy] = offset();
    Matte matte = shapeAround({-dx, -dy, result_.width, result_.height}, size_);
    const double solid = std::round(effect_["size"].number() * effect_["spread"].number(0)) * scale_;
    const bool isPrecise = effect_["precise"].flag();
    if (solid > 0 || isPrecise) {
      if (isInner) matte.invert();
      if (isPrecise) {
        const auto reach = static_cast<float>(size_ + 1);
        toDistances(matte, reach, context_);
        matte.change([reach, fade = static_cast<float>(std::max(1.0, reach - solid))](float distance) {
          return unit((reach - distance) / fade);
        });
      } else {
        spread(matte, solid, context_);
      }
      if (isInner) matte.invert();
    }
    if (!isPrecise) blur(matte, size_ - solid, context_);

    const auto strengthOf = [isInner, contour = contourFrom(effect_["contour"]),
                             isFromCentre = effect_["invert"].flag(),
                             gain = static_cast<float>(1 / effect_["range"].number(1))](float blurred) {
      const float cast = isInner ? 1 - blurred : blurred;
      // A contour that starts above zero would otherwise fill the rectangle.
      if (!isInner && cast < 1e-4F) return 0.0F;
      return contour(isFromCentre ? 1 - cast * gain : cast * gain);
    };
    const auto noise = static_cast<float>(effect_["noise"].number(0));
    const bool isGradient = effect_["ink"]["paint"]["type"].text() == "gradient";
    if (noise == 0 && !isGradient) return pictureThrough(matte, dx, dy, strengthOf);
    return pictureOf([&, left = dx, top = dy](int x, int y) {
      const float strength = strengthOf(matte.at(x - left, y - top));
      // A gradient runs from the source outwards, and fades only at its very end.
      const float coverage = isGradient ? unit(strength * 8) : strength;
      return std::array{coverage * (1 + noise * (2 * composite::noiseAt(x, y) - 1)), 1 - strength};
    });
  }

  VImage satin() const {
    const auto [dx, dy] = offset();
    const Rect both{-std::abs(dx), -std::abs(dy), result_.width + 2 * std::abs(dx), result_.height + 2 * std::abs(dy)};
    Matte matte = shapeAround(both, size_);
    blur(matte, size_, context_);
    if (!effect_["contour"].isNull()) matte.change(contourFrom(effect_["contour"]));
    return pictureOf([&, left = dx, top = dy, isInverted = effect_["invert"].flag()](int x, int y) {
      const float difference = std::abs(matte.at(x - left, y - top) - matte.at(x + left, y + top));
      return std::array{isInverted ? 1 - difference : difference};
    });
  }

  /// How far an effect at this `position` goes outwards and inwards.
  std::array<float, 2> reaches() const {
    const std::string& position = effect_["position"].text();
    const auto size = static_cast<float>(size_);
    return position == "center"   ? std::array{size / 2, size / 2}
           : position == "inside" ? std::array{0.0F, size}
                                  : std::array{size, 0.0F};
  }

  /// For each pixel, how much of the way from the edge is left, outwards or inwards; 1 more than that for antialiasing.
  Matte roomWithin(Matte shape, float reach, bool isInwards) const {
    if (isInwards) shape.invert();
    toDistances(shape, reach + 1, context_);
    shape.change([reach](float distance) { return reach + 1 - distance; });
    return shape;
  }

  /// The compositor keeps a stroke to its side of the edge, so on the other side anything will do.
  VImage stroke() const {
    const auto [outwards, inwards] = reaches();
    Matte shape = shapeAround(result_, std::max(outwards, inwards));
    const bool isBurst = effect_["ink"]["paint"]["style"].text("") == "shape-burst";
    if (!isBurst && (outwards == 0 || inwards == 0)) {
      const Matte room = roomWithin(std::move(shape), outwards + inwards, inwards > 0);
      return pictureThrough(room, 0, 0, [isSeen = size_ > 0](float coverage) { return isSeen ? coverage : 0; });
    }
    const Matte outer = outwards > 0 ? roomWithin(shape, outwards, false) : Matte({});
    const Matte inner = inwards > 0 ? roomWithin(std::move(shape), inwards, true) : Matte({});
    return pictureOf([&, out = outwards, in = inwards](int x, int y) {
      const float depth = (out > 0 ? outer.at(x, y) - 1 : 0) + (in > 0 ? in + 1 - inner.at(x, y) : 0);
      const float coverage = std::min(out > 0 ? outer.at(x, y) : 1, in > 0 ? inner.at(x, y) : 1);
      return std::array{coverage, 1 - depth / (out + in)};
    });
  }

  /// The layer as a relief from 0 to 1: its blurred shape, or for a chisel an even slope.
  Matte relief(float outwards, float inwards, double soften) const {
    const float reach = std::max(outwards, inwards);
    Matte heights = shapeAround(result_, reach + soften + 1);
    if (effect_["precise"].flag()) {
      const Matte outer = roomWithin(heights, reach, false);
      const Matte inner = roomWithin(heights, reach, true);
      for (size_t i = 0; i < heights.values.size(); i++) {
        const float inside = outer.values[i] - inner.values[i];
        heights.values[i] = unit(0.5F + (inside - std::clamp(inside, -1.0F, 1.0F) / 2) / (2 * std::max(reach, 0.5F)));
      }
    } else {
      blur(heights, reach, context_);
    }
    if (effect_["contour"].isNull()) return heights;
    // The contour spans the part of the slope that shows.
    const float start = outwards > 0 ? 0 : 0.5F;
    const float span = (outwards > 0 && inwards > 0 ? 1 : 0.5F) * static_cast<float>(effect_["range"].number(1));
    heights.change([=, contour = contourFrom(effect_["contour"])](float height) {
      return span * contour((height - start) / span);
    });
    return heights;
  }

  VImage bevel() const {
    const auto [outwards, inwards] = reaches();
    const double soften = lengthOf("soften");
    Matte heights = relief(outwards, inwards, soften);
    const Matte shape = effect_["pillow"].flag() ? shapeAround(result_, 0) : Matte({});
    const auto radians = [&](const char* key) {
      return static_cast<float>(effect_[key].number() * std::numbers::pi / 180);
    };
    const float level = std::sin(radians("altitude"));
    const float lightX = std::cos(radians("angle")) * std::cos(radians("altitude"));
    const float lightY = -std::sin(radians("angle")) * std::cos(radians("altitude"));
    const float steepness = static_cast<float>(effect_["depth"].number()) * std::max(outwards, inwards) / 2;
    const filters::SampledCurve gloss = contourFrom(effect_["gloss"]);

    // The shading takes the place of the heights, a row behind them.
    const Rect area = heights.area;
    std::array<std::vector<float>, 3> rows;
    rows.fill(std::vector<float>(area.width + 2));
    heights.read(area.x - 1, area.y, rows[2]);
    const float onFlat = gloss(level) - level;
    Matte& shading = heights;
    for (int y = 0; y < area.height; y++) {
      std::ranges::rotate(rows, rows.begin() + 1);
      heights.read(area.x - 1, area.y + y + 1, rows[2]);
      const std::span<float> out = shading.row(y);
      for (int x = 0; x < area.width; x++) {
        const float rise = shape.values.empty() || shape.at(area.x + x, area.y + y) >= 0.5F ? steepness : -steepness;
        const float slopeX = (rows[1][x + 2] - rows[1][x]) * rise;
        const float slopeY = (rows[2][x + 1] - rows[0][x + 1]) * rise;
        const float squared = slopeX * slopeX + slopeY * slopeY;
        out[x] = outwards > 0 && rows[1][x + 1] < 1e-4F ? 0
                 : squared < 1e-8F
                     ? onFlat
                     : gloss((level - slopeX * lightX - slopeY * lightY) / std::sqrt(1 + squared)) - level;
      }
    }
    blur(shading, soften, context_);
    return pictureOf([&, toFull = 1 / std::max(1e-3F, 1 - level), toDark = -1 / std::max(1e-3F, level)](int x, int y) {
      const float shade = shading.at(x, y);
      return std::array{shade * toFull, shade * toDark};
    });
  }

  const Value& effect_;
  double scale_;
  double size_;
  Rect result_;
  Rect bounds_;
  const VImage& layer_;
  /// That of the shape; negative when the layer is opaque.
  int band_;
  Context& context_;
};

VImage layerEffect(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return Renderer(node, inputs.at(0), context).render();
}

const RegisterOperation kLayerEffect({"layer-effect", "x y effect scale isMask", OperationKind::Radius, layerEffect});

}  // namespace
}  // namespace pixmill::effects
