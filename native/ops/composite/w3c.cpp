// The modes of CSS and SVG, on encoded values: for overlays, filters and OpenRaster.

#include <map>

#include "ops/composite/formulas.h"

namespace pixmill::composite {
namespace {

float addition(float b, float s) { return clamped(b + s); }
float subtract(float b, float s) { return clamped(b - s); }

/// A Porter-Duff operator: the shares of the layer and of the backdrop, from the other one's alpha.
template <typename LayerShare, typename BackdropShare>
BlenderPtr porterDuff(BlendTraits traits, LayerShare layerShare, BackdropShare backdropShare) {
  return blenderOf(traits, [=](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      Pixel& backdrop = row.backdrop[i];
      const float own = row.alphaAt(i) * layerShare(backdrop.alpha);
      const float kept = backdrop.alpha * backdropShare(row.alphaAt(i));
      const float alpha = std::min(1.0F, own + kept);
      for (int c = 0; c < 3 && alpha > 0; c++) {
        backdrop.colour[c] = clamped((own * row.layer[i].colour[c] + kept * backdrop.colour[c]) / alpha);
      }
      backdrop.alpha = alpha;
    }
  });
}

BlenderPtr w3cBlender(const Value& blend, bool /*isLowest*/) {
  const std::string& mode = blend["mode"].text();
  if (mode == "normal") return sourceOver();
  if (mode == "dissolve") return dissolve();
  if (const ColourFormula formula = w3cFormula(mode)) {
    return blenderOf({}, [formula](const BlendRow& row) { blendOver(row, formula); });
  }

  const auto none = [](float) { return 0.0F; };
  const auto all = [](float) { return 1.0F; };
  const auto inside = [](float alpha) { return alpha; };
  const auto outside = [](float alpha) { return 1 - alpha; };
  if (mode == "plus") return porterDuff({}, all, all);
  if (mode == "src-atop") return porterDuff({}, inside, outside);
  if (mode == "dst-over") return porterDuff({}, outside, all);
  if (mode == "dst-out") return porterDuff({.erases = true}, none, outside);
  if (mode == "dst-in") return porterDuff({.erases = true, .clearsOutside = true}, none, inside);
  if (mode == "dst-atop") return porterDuff({.erases = true, .clearsOutside = true}, outside, inside);
  if (mode != "replace") return nullptr;
  return blenderOf({.erases = true}, [](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      row.backdrop[i] = faded(row.backdrop[i], row.layer[i], row.mask[i] * row.opacity);
    }
  });
}

const RegisterBlendProgram kW3c({"w3c", w3cBlender});

}  // namespace

ColourFormula w3cFormula(std::string_view mode) {
  static const std::map<std::string_view, ColourFormula> formulas = {
      {"multiply", perChannel<multiply>},
      {"screen", perChannel<screen>},
      {"overlay", perChannel<overlay>},
      {"darken", perChannel<darken>},
      {"lighten", perChannel<lighten>},
      {"color-dodge", perChannel<colorDodge>},
      {"color-burn", perChannel<colorBurn>},
      {"hard-light", perChannel<hardLight>},
      {"soft-light", perChannel<softLight>},
      {"difference", perChannel<difference>},
      {"exclusion", perChannel<exclusion>},
      {"addition", perChannel<addition>},
      {"subtract", perChannel<subtract>},
      {"hue", hue},
      {"saturation", saturation},
      {"color", color},
      {"luminosity", luminosity},
  };
  const auto found = formulas.find(mode);
  return found == formulas.end() ? nullptr : found->second;
}

}  // namespace pixmill::composite
