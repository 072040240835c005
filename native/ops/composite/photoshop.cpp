// Photoshop's blending. Beside `mode`, a layer's `blend` may have:
//   fill            0 to 1: a second opacity, which in eight modes weakens the layer's colour instead
//   ranges          "Blend If": for grey and then each channel, four stops (0 to 255) for the layer and four for the
//                   backdrop, between which the layer fades in and out
//   lockedChannels  the channels that the layer leaves as they are
//   knockout        the layer first clears its group beneath it
//   isEffect        a layer effect, whose coverage and opacity count as fill
//   linear          a 32-bit document, which blends in linear light

#include <optional>
#include <vector>

#include "ops/composite/paint_formulas.h"

namespace pixmill::composite {
namespace {

constexpr float kHalfStep = 0.5F / 255;

/// Unlike in plain dodge and burn, a layer that is white or black wins over the backdrop.
float vivid(float b, float s) { return s <= 0 ? 0 : s >= 1 ? 1 : vividLight(b, s); }
float hardMix(float b, float s) { return b + s > 1 + (b > 0.5F ? -kHalfStep : kHalfStep) ? 1 : 0; }
Rgb replace(const Rgb& /*b*/, const Rgb& s) { return s; }

ColourFormula formulaOf(std::string_view mode) {
  if (mode == "normal" || mode == "pass-through" || mode == "dissolve") return replace;
  if (mode == "vivid-light") return perChannel<vivid>;
  if (mode == "hard-mix") return perChannel<hardMix>;
  return paint::formula(mode);
}

/// In the modes where fill is not an opacity: the colour that changes nothing, towards which the layer fades.
std::optional<float> neutralOf(std::string_view mode) {
  if (mode == "color-burn" || mode == "linear-burn") return 1.0F;
  if (mode == "color-dodge" || mode == "addition" || mode == "difference") return 0.0F;
  if (mode == "vivid-light" || mode == "linear-light" || mode == "hard-mix") return 0.5F;
  return {};
}

float shareWithin(const float* stops, float value) {
  const float level = std::round(value * 255);
  if (level < stops[0] || level > stops[3]) return 0;
  if (level < stops[1]) return (level - stops[0]) / (stops[1] - stops[0]);
  return level > stops[2] ? (stops[3] - level) / (stops[3] - stops[2]) : 1;
}

class AdvancedBlender final : public Blender {
 public:
  AdvancedBlender(const Value& blend, Light light, ColourFormula formula)
      : Blender(
            {.light = light, .erases = !blend["knockout"].isNull(), .readsGroupBackdrop = !blend["knockout"].isNull()}),
        formula_(formula),
        fill_(static_cast<float>(blend["fill"].number(1))),
        neutral_(neutralOf(blend["mode"].text())),
        isEffect_(blend["isEffect"].flag()),
        isHardMix_(blend["mode"].text() == "hard-mix") {
    for (const Value& stop : blend["ranges"].items()) ranges_.push_back(static_cast<float>(stop.number()));
    for (const Value& channel : blend["lockedChannels"].items()) {
      if (const int c = channel.integer(); c >= 0 && c < 3) isLocked_[c] = true;
    }
  }

  void blend(const BlendRow& row) const override {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      Pixel& backdrop = row.backdrop[i];
      const Rgb& own = row.layer[i].colour;
      const float shape = row.alphaAt(i) * shareInRanges(backdrop, own);
      if (shape <= 0) continue;
      const Pixel& beneath = row.groupBackdrop != nullptr ? row.groupBackdrop[i] : backdrop;
      Pixel result = isEffect_ ? covered(beneath, own, shape) : faded(backdrop, covered(beneath, own, fill_), shape);
      for (int c = 0; c < 3; c++) {
        if (isLocked_[c]) result.colour[c] = backdrop.colour[c];
      }
      backdrop = result;
    }
  }

 private:
  /// What the pixel becomes where the layer is wholly there.
  Pixel covered(const Pixel& backdrop, const Rgb& own, float fill) const {
    return faded({own, fill}, {onOpaque(backdrop.colour, own, fill), 1}, backdrop.alpha);
  }

  Rgb onOpaque(const Rgb& b, const Rgb& s, float fill) const {
    if (!neutral_ || fill >= 1) return mixed(b, formula_(b, s), fill);
    if (!isHardMix_) return formula_(b, mixed({*neutral_, *neutral_, *neutral_}, s, fill));
    const auto channel = [&](int c) { return clamped((b[c] - fill * (1 - s[c])) / (1 - fill)); };
    return {channel(0), channel(1), channel(2)};
  }

  float shareInRanges(const Pixel& backdrop, const Rgb& own) const {
    float share = 1;
    for (size_t range = 0; range < std::min<size_t>(ranges_.size() / 8, 4); range++) {
      const auto valueOf = [range](const Rgb& colour) { return range == 0 ? lumaOf(colour) : colour[range - 1]; };
      const float beneath = shareWithin(&ranges_[range * 8 + 4], clamped(valueOf(backdrop.colour)));
      share *= shareWithin(&ranges_[range * 8], clamped(valueOf(own))) * (1 - backdrop.alpha * (1 - beneath));
    }
    return share;
  }

  ColourFormula formula_;
  float fill_;
  std::optional<float> neutral_;
  bool isEffect_;
  bool isHardMix_;
  std::vector<float> ranges_;
  std::array<bool, 3> isLocked_{};
};

BlenderPtr photoshopBlender(const Value& blend, bool /*isLowest*/) {
  const std::string& mode = blend["mode"].text();
  const ColourFormula formula = formulaOf(mode);
  if (formula == nullptr) return nullptr;
  const Light light = blend["linear"].flag() ? Light::Linear : Light::Encoded;
  if (mode == "dissolve") {
    return blenderOf({}, [inner = dissolve(), fill = static_cast<float>(blend["fill"].number(1))](BlendRow row) {
      row.opacity *= fill;
      inner->blend(row);
    });
  }
  for (const char* setting : {"fill", "ranges", "lockedChannels", "knockout"}) {
    if (!blend[setting].isNull()) return std::make_unique<AdvancedBlender>(blend, light, formula);
  }
  if (blend["isEffect"].flag() && neutralOf(mode)) return std::make_unique<AdvancedBlender>(blend, light, formula);
  if (formula == replace) return sourceOver(light);
  return blenderOf({.light = light}, [formula](const BlendRow& row) { blendOver(row, formula); });
}

const RegisterBlendProgram kPhotoshop({"photoshop", photoshopBlender});

}  // namespace
}  // namespace pixmill::composite
