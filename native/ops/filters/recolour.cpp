// Filters in which a pixel's new colour depends on all its channels, and on no other pixel.
#include <numbers>

#include "ops/composite/lab.h"
#include "ops/filters/colour_models.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

using composite::greatestOf;
using composite::leastOf;

float floatOf(const Value& value) { return static_cast<float>(value.number()); }

Rgb tripleOf(const Value& list) {
  return {floatOf(list.items().at(0)), floatOf(list.items().at(1)), floatOf(list.items().at(2))};
}

composite::Matrix matrixOf(const Value& rows) {
  return {tripleOf(rows.items().at(0)), tripleOf(rows.items().at(1)), tripleOf(rows.items().at(2))};
}

/// Moves a value from 0 to 1 towards black (-1) or white (1).
float lightened(float value, float amount) { return amount < 0 ? value * (1 + amount) : value + amount * (1 - value); }

VImage channelMatrix(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return changedPixels(editableInColour(inputs.at(0), context), lightOf(node.args),
                       [matrix = matrixOf(node.args["matrix"])](Pixel& pixel) {
                         pixel.colour = composite::times(matrix, pixel.colour);
                       });
}

/// Grey is `weights` of the channels, plus `extremes` of the least and the greatest of them.
VImage grey(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Rgb weights = tripleOf(node.args["weights"]);
  const float ofLeast = floatOf(node.args["extremes"].items().at(0));
  const float ofGreatest = floatOf(node.args["extremes"].items().at(1));
  const VImage picture = toSrgb(editable(inputs.at(0), context), context);
  VImage neutral = changedPixels(picture, lightOf(node.args), [=](Pixel& pixel) {
    Rgb& colour = pixel.colour;
    colour.fill(composite::dot(weights, colour) + ofLeast * leastOf(colour) + ofGreatest * greatestOf(colour));
  });
  if (isGrey(neutral)) return neutral;
  const bool deep = neutral.format() == VIPS_FORMAT_USHORT;
  return neutral.extract_band(2, VImage::option()->set("n", neutral.bands() - 2))
      .copy(VImage::option()->set("interpretation", deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W));
}

/// `shifts` has a row each for shadows, midtones and highlights.
VImage colourBalance(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const composite::Matrix shifts = matrixOf(node.args["shifts"]);
  const bool keepsLightness = node.args["preserveLuminosity"].flag();
  return changedPixels(editableInColour(inputs.at(0), context), Light::Encoded, [=](Pixel& pixel) {
    constexpr float kStrength = 0.7F;
    const float lightness = lightnessOf(pixel.colour);
    // The ranges meet at thirds, and fade into each other over a quarter of the scale.
    const float pastShadows = clamped((lightness - 0.333F) * 4 + 0.5F);
    const float highlights = clamped((lightness - 0.667F) * 4 + 0.5F);
    const Rgb shares{1 - pastShadows, pastShadows * (1 - highlights), highlights};
    for (int band = 0; band < 3; band++) {
      const float shift = composite::dot(shares, {shifts[0][band], shifts[1][band], shifts[2][band]});
      pixel.colour[band] = clamped(pixel.colour[band] + kStrength * shift);
    }
    if (!keepsLightness) return;
    Hsl hsl = Hsl::of(pixel.colour);
    hsl.lightness = lightness;
    pixel.colour = hsl.rgb();
  });
}

/// `ranges` has a hue, saturation and lightness for all colours, then for red, yellow, green, cyan, blue and magenta.
VImage hueSaturation(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Rgb all = tripleOf(node.args["ranges"].items().at(0));
  std::array<Rgb, 6> changes{};
  for (size_t range = 0; range < changes.size(); range++) {
    const Rgb own = tripleOf(node.args["ranges"].items().at(range + 1));
    changes[range] = {all[0] + own[0], all[1] + own[1], all[2] + own[2]};
  }
  const float overlap = floatOf(node.args["overlap"]);
  return changedPixels(editable(inputs.at(0), context), Light::Encoded, [=](Pixel& pixel) {
    const Hsl hsl = Hsl::of(pixel.colour);
    // A grey is in no range. GIMP 2.10.34 takes it for a red.
    if (hsl.saturation <= 0) {
      pixel.colour.fill(lightened(hsl.lightness, all[2] / 2));
      return;
    }
    const auto before = static_cast<size_t>(hsl.hue * 6);
    const float pastBorder = hsl.hue * 6 - static_cast<float>(before) - 0.5F;
    const float share = overlap > 0 ? clamped(pastBorder / overlap + 0.5F) : pastBorder >= 0 ? 1.0F : 0.0F;
    const auto changed = [&](size_t range) -> Rgb {
      const auto [hue, saturation, lightness] = changes[range % 6];
      return {hsl.hue + hue / 2, clamped(hsl.saturation * (1 + saturation)), lightened(hsl.lightness, lightness / 2)};
    };
    const auto [hue, saturation, lightness] = composite::mixed(changed(before), changed(before + 1), share);
    pixel.colour = Hsl{hue, saturation, clamped(lightness)}.rgb();
  });
}

VImage colourize(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Rgb tint = tripleOf(node.args["hsl"]);
  return changedPixels(editableInColour(inputs.at(0), context), Light::Encoded, [=](Pixel& pixel) {
    pixel.colour = Hsl{tint[0], tint[1], lightened(composite::luminanceOf(pixel.colour), tint[2])}.rgb();
  });
}

VImage invertValue(const Node& /*node*/, const std::vector<VImage>& inputs, Context& context) {
  return changedPixels(editable(inputs.at(0), context), Light::Encoded, [](Pixel& pixel) {
    Hsv hsv = Hsv::of(pixel.colour);
    hsv.value = 1 - hsv.value;
    pixel.colour = hsv.rgb();
  });
}

/// `shift` is added to CIE lightness, chroma and hue (in degrees), after chroma is multiplied by `scale`.
VImage shiftLch(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Rgb shift = tripleOf(node.args["shift"]);
  const float scale = floatOf(node.args["scale"]);
  const float cosine = std::cos(shift[2] * std::numbers::pi_v<float> / 180);
  const float sine = std::sin(shift[2] * std::numbers::pi_v<float> / 180);
  return changedPixels(editable(inputs.at(0), context), Light::Linear, [=](Pixel& pixel) {
    composite::Lab lab = composite::labOf(pixel.colour);
    if (lab.hasHue()) lab = lab.withChroma(std::max(0.0F, lab.chroma() * scale + shift[1]), lab.lightness);
    pixel.colour =
        composite::rgbOf({lab.lightness + shift[0], lab.a * cosine - lab.b * sine, lab.a * sine + lab.b * cosine});
  });
}

/// Makes each pixel as transparent as it can be while it looks the same on `color`.
VImage colourToAlpha(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Rgb key = composite::mixed({}, tripleOf(node.args["color"]), 1.0F / 255);
  const float clear = floatOf(node.args["transparentBelow"]);
  const float solid = floatOf(node.args["opaqueAbove"]);
  return changedPixels(withAlpha(editableInColour(inputs.at(0), context)), Light::Encoded, [=](Pixel& pixel) {
    constexpr float kTiny = 1e-5F;
    float alpha = 0;
    float distance = 0;
    for (int band = 0; band < 3; band++) {
      const float gap = std::abs(pixel.colour[band] - key[band]);
      const float room = std::min(solid, pixel.colour[band] < key[band] ? key[band] : 1 - key[band]);
      const float needed = gap < clear + kTiny ? 0 : gap > room - kTiny ? 1 : (gap - clear) / (room - clear);
      if (needed > alpha) std::tie(alpha, distance) = std::pair(needed, gap);
    }
    pixel.alpha *= alpha;
    if (alpha <= kTiny) return;
    const Rgb nearestClear = composite::mixed(key, pixel.colour, clear / distance);
    pixel.colour = composite::mixed(nearestClear, pixel.colour, 1 / alpha);
  });
}

const RegisterOperation kChannelMatrix({"channel-matrix", "matrix linear", OperationKind::Point, channelMatrix});
const RegisterOperation kGrey({"grey", "weights extremes linear", OperationKind::Point, grey});
const RegisterOperation kColourBalance({"color-balance", "shifts preserveLuminosity", OperationKind::Point,
                                        colourBalance});
const RegisterOperation kHueSaturation({"hue-saturation", "ranges overlap", OperationKind::Point, hueSaturation});
const RegisterOperation kColourize({"colorize", "hsl", OperationKind::Point, colourize});
const RegisterOperation kInvertValue({"invert-value", "", OperationKind::Point, invertValue});
const RegisterOperation kShiftLch({"shift-lch", "shift scale", OperationKind::Point, shiftLch});
const RegisterOperation kColourToAlpha({"color-to-alpha", "color transparentBelow opaqueAbove", OperationKind::Point,
                                        colourToAlpha});

}  // namespace
}  // namespace pixmill::filters
