// Krita's blending, on the values as they are stored. With `inheritsAlpha` in its `blend`, a layer changes the colour
// of what is beneath it in its group, and never the alpha.

#include <map>
#include <numbers>

#include "ops/composite/paint_formulas.h"

namespace pixmill::composite {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

float power(float base, float exponent) { return std::pow(clamped(base), exponent); }

float hardMix(float b, float s) { return b + s > 1 + 0.5F / 255 ? 1 : 0; }
float dodgeOrBurn(float b, float s) { return b > 0.5F ? colorDodge(b, s) : colorBurn(b, s); }
float softerHardMix(float b, float s) { return clamped(3 * b - 2 * (1 - s)); }
float hardOverlay(float b, float s) { return s >= 1 ? 1 : s > 0.5F ? colorDodge(b, 2 * s - 1) : 2 * s * b; }
float pegtopLight(float b, float s) { return b * screen(b, s) + (1 - b) * b * s; }
float ifsLight(float b, float s) { return power(b, std::exp2(1 - 2 * s)); }
float grainMerge(float b, float s) { return clamped(b + s - 0.5F); }
float grainExtract(float b, float s) { return clamped(b - s + 0.5F); }
float allanon(float b, float s) { return (b + s) / 2; }
float parallel(float b, float s) { return b + s > 0 ? 2 * b * s / (b + s) : 0; }
float geometricMean(float b, float s) { return power(b * s, 0.5F); }
float interpolation(float b, float s) { return 0.5F - (std::cos(kPi * b) + std::cos(kPi * s)) / 4; }
float arcTangent(float b, float s) { return 2 * std::atan2(s, b) / kPi; }
float additiveSubtractive(float b, float s) { return std::abs(power(b, 0.5F) - power(s, 0.5F)); }
float negation(float b, float s) { return 1 - std::abs(1 - b - s); }
float gammaDark(float b, float s) { return s > 0 ? power(b, 1 / s) : 0; }
float gammaIllumination(float b, float s) { return 1 - gammaDark(1 - b, 1 - s); }
float glow(float b, float s) { return b >= 1 ? 1 : clamped(s * s / (1 - b)); }
float reflect(float b, float s) { return glow(s, b); }
float heat(float b, float s) { return s >= 1 ? 1 : 1 - glow(1 - b, 1 - s); }
float freeze(float b, float s) { return heat(s, b); }

ColourFormula formulaOf(std::string_view mode) {
  static const std::map<std::string_view, ColourFormula> formulas = {
      {"soft-light-svg", perChannel<softLight>},
      {"soft-light-pegtop", perChannel<pegtopLight>},
      {"soft-light-ifs", perChannel<ifsLight>},
      {"vivid-light", perChannel<vividLight>},
      {"hard-mix", perChannel<hardMix>},
      {"dodge-or-burn", perChannel<dodgeOrBurn>},
      {"hard-mix-softer", perChannel<softerHardMix>},
      {"hard-overlay", perChannel<hardOverlay>},
      {"grain-merge", perChannel<grainMerge>},
      {"grain-extract", perChannel<grainExtract>},
      {"allanon", perChannel<allanon>},
      {"parallel", perChannel<parallel>},
      {"geometric-mean", perChannel<geometricMean>},
      {"interpolation", perChannel<interpolation>},
      {"arc-tangent", perChannel<arcTangent>},
      {"additive-subtractive", perChannel<additiveSubtractive>},
      {"negation", perChannel<negation>},
      {"gamma-dark", perChannel<gammaDark>},
      {"gamma-light", perChannel<power>},
      {"gamma-illumination", perChannel<gammaIllumination>},
      {"glow", perChannel<glow>},
      {"reflect", perChannel<reflect>},
      {"heat", perChannel<heat>},
      {"freeze", perChannel<freeze>},
  };
  const auto found = formulas.find(mode);
  return found == formulas.end() ? paint::formula(mode) : found->second;
}

BlenderPtr kritaBlender(const Value& blend, bool isLowest) {
  const std::string& mode = blend["mode"].text();
  const ColourFormula formula = formulaOf(mode);
  if (blend["inheritsAlpha"].flag()) {
    return blenderOf({}, [formula](const BlendRow& row) {
      for (size_t i = 0; i < row.backdrop.size(); i++) {
        Rgb& colour = row.backdrop[i].colour;
        const Rgb& own = row.layer[i].colour;
        colour = mixed(colour, formula != nullptr ? formula(colour, own) : own, row.alphaAt(i));
      }
    });
  }
  if (formula != nullptr) return blenderOf({}, [formula](const BlendRow& row) { blendOver(row, formula); });
  return mode == "pass-through" ? nullptr : blenderFor(Value::Object{{"mode", mode}}, isLowest);
}

const RegisterBlendProgram kKrita({"krita", kritaBlender});

}  // namespace
}  // namespace pixmill::composite
