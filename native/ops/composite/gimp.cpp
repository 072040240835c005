// GIMP's layer modes. Beside `mode`, a blend may have:
//   legacy: true     the arithmetic of GIMP 2.8, which has no further settings
//   blendSpace       'linear' or 'perceptual' (the default): the values that the mode's formula sees
//   compositeSpace   'linear' (the default) or 'perceptual': the values that are mixed by alpha
//   compositeMode    'union' (the default), 'clip-to-backdrop', 'clip-to-layer' or 'intersection'

#include "core/srgb_curve.h"
#include "ops/composite/gimp_formulas.h"

namespace pixmill::composite {
namespace {

/// Within one pixel, the layer and the backdrop each cover a share. A mode says how far they overlap, and what shows
/// there; the composite mode says which of the two also shows where it is alone.
struct Shown {
  bool backdrop;
  bool layer;
};

Shown shownBy(const std::string& compositeMode) {
  return {compositeMode == "union" || compositeMode == "clip-to-backdrop",
          compositeMode == "union" || compositeMode == "clip-to-layer"};
}

float byChance(float backdrop, float layer) { return backdrop * layer; }
float asLittleAsPossible(float backdrop, float layer) { return std::max(0.0F, backdrop + layer - 1); }
float asMuchAsPossible(float backdrop, float layer) { return std::min(backdrop, layer); }

template <float (*Overlap)(float, float) = byChance, typename Meet>
BlenderPtr regionBlender(Light light, Shown shown, bool erases, Meet meet) {
  const BlendTraits traits{.light = light, .erases = erases || !shown.backdrop, .clearsOutside = !shown.backdrop};
  return blenderOf(traits, [=](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      const float alpha = row.alphaAt(i);
      if (alpha <= 0 && shown.backdrop) continue;
      Pixel& backdrop = row.backdrop[i];
      const Rgb& own = row.layer[i].colour;
      const float overlap = Overlap(backdrop.alpha, alpha);
      Pixel met = overlap > 0 ? meet(backdrop.colour, own) : Pixel{};
      met.alpha *= overlap;
      const float backdropAlone = shown.backdrop ? backdrop.alpha - overlap : 0;
      const float layerAlone = shown.layer ? alpha - overlap : 0;
      backdrop.alpha = backdropAlone + layerAlone + met.alpha;
      for (int c = 0; c < 3 && backdrop.alpha > 0; c++) {
        backdrop.colour[c] =
            (backdrop.colour[c] * backdropAlone + own[c] * layerAlone + met.colour[c] * met.alpha) / backdrop.alpha;
      }
    }
  });
}

/// `meet`, made to see colours in `inner` light where the rows are in `outer`.
template <typename Meet>
auto seenIn(Light inner, Light outer, Meet meet) {
  return [=, &curve = SrgbCurve::get()](const Rgb& b, const Rgb& s) {
    if (inner == outer) return meet(b, s);
    const auto in = [&](Light light, Rgb colour) {
      for (float& value : colour) value = light == Light::Linear ? curve.toLinear(value) : curve.toEncoded(value);
      return colour;
    };
    const Pixel met = meet(in(inner, b), in(inner, s));
    return Pixel{in(outer, met.colour), met.alpha};
  };
}

BlenderPtr legacyBlender(ColourFormula formula) {
  return blenderOf({}, [formula](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      Pixel& backdrop = row.backdrop[i];
      const float alpha = std::min(backdrop.alpha, row.layer[i].alpha) * row.mask[i] * row.opacity;
      if (alpha <= 0) continue;
      Rgb met = formula(backdrop.colour, row.layer[i].colour);
      for (float& value : met) value = clamped(value);
      backdrop.colour = mixed(backdrop.colour, met, alpha / (backdrop.alpha + (1 - backdrop.alpha) * alpha));
    }
  });
}

Light lightNamed(const std::string& space) { return space == "linear" ? Light::Linear : Light::Encoded; }

BlenderPtr gimpBlender(const Value& blend, bool isLowest) {
  const std::string& mode = blend["mode"].text();
  const bool isLegacy = blend["legacy"].flag();
  const Light light = isLegacy ? Light::Encoded : lightNamed(blend["compositeSpace"].text("linear"));
  const Shown shown = shownBy(blend["compositeMode"].text("union"));
  if (mode == "dissolve") return dissolve();
  // GIMP shows the lowest layer as it is, whatever its mode.
  if (isLowest || mode == "pass-through" || (mode == "normal" && shown.backdrop && shown.layer))
    return sourceOver(light);
  if (const ColourFormula formula = isLegacy ? gimpLegacyFormula(mode) : nullptr) return legacyBlender(formula);

  const auto layer = [](const Rgb& /*b*/, const Rgb& s) { return Pixel{s, 1}; };
  const auto backdrop = [](const Rgb& b, const Rgb& /*s*/) { return Pixel{b, 1}; };
  const auto nothing = [](const Rgb& /*b*/, const Rgb& /*s*/) { return Pixel{}; };
  if (mode == "normal") return regionBlender(light, shown, false, layer);
  if (mode == "behind") return regionBlender(light, shown, false, backdrop);
  if (mode == "erase") return regionBlender(light, shown, true, nothing);
  if (mode == "merge") return regionBlender<asLittleAsPossible>(light, shown, false, layer);
  if (mode == "split") return regionBlender<asMuchAsPossible>(light, shown, true, nothing);

  const Light inner = mode.starts_with("lch-") ? Light::Linear : lightNamed(blend["blendSpace"].text("perceptual"));
  if (mode == "color-erase") return regionBlender(light, shown, true, seenIn(inner, light, withoutColour));
  const ColourFormula formula = gimpFormula(mode);
  if (formula == nullptr) return nullptr;
  const auto blended = [formula](const Rgb& b, const Rgb& s) { return Pixel{formula(b, s), 1}; };
  return regionBlender(light, shown, false, seenIn(inner, light, blended));
}

const RegisterBlendProgram kGimp({"gimp", gimpBlender});

}  // namespace
}  // namespace pixmill::composite
