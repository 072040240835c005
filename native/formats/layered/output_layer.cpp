#include "formats/layered/output_layer.h"

#include <algorithm>
#include <array>

#include "core/content_kind.h"

namespace pixmill::layered {
namespace {

struct Kin {
  std::string_view mode;
  std::string_view nearest;
  bool isSame = false;
};

/// Followed until a mode is found that the format has; any other ends at normal.
constexpr auto kKin = std::to_array<Kin>({
    {"plus", "addition"},
    {"addition", "plus"},
    {"erase", "dst-out", true},
    {"behind", "dst-over", true},
    {"hsv-hue", "hue"},
    {"lch-hue", "hue"},
    {"hsv-saturation", "saturation"},
    {"lch-chroma", "saturation"},
    {"hsl-color", "color"},
    {"lch-color", "color"},
    {"hsv-value", "luminosity"},
    {"lch-lightness", "luminosity"},
    {"luminance", "luminosity"},
    {"grain-merge", "linear-light"},
    {"grain-extract", "subtract"},
    {"subtract", "difference"},
    {"linear-burn", "multiply"},
    {"linear-light", "hard-light"},
    {"vivid-light", "hard-light"},
    {"pin-light", "hard-light"},
    {"hard-mix", "hard-light"},
    {"darker-color", "darken"},
    {"lighter-color", "lighten"},
    {"divide", "color-dodge"},
    {"exclusion", "difference"},
    {"soft-light-svg", "soft-light"},
});

/// Whether the mode of this name gives another result in the layer's own program.
bool differsIn(std::string_view program, const Value& blend) {
  const std::string own = blend["program"].text("w3c");
  const std::string& mode = blend["mode"].text();
  if (own == program || mode == "pass-through") return false;
  if (mode == "normal") return !blend["compositeMode"].isNull();
  if (mode == "soft-light") return own == "gimp";
  return !blend["blendSpace"].isNull() && mode != "darken" && mode != "lighten";
}

bool paintsInLinearLight(const Value& blend) {
  return blend["program"].text("") == "gimp" && !blend["legacy"].flag() && blend["compositeSpace"].isNull();
}

size_t checkedCountOf(const Value& layers, size_t depth, const TreeLimits& limits) {
  size_t count = 0;
  for (const Value& layer : layers.items()) {
    if (std::max(std::abs(layer["x"].number(0)), std::abs(layer["y"].number(0))) > limits.farthest) {
      throw Error(ErrorCode::LimitExceeded, "layer \"" + layer["name"].text() +
                                                "\" lies further from the canvas than " + std::string(limits.format) +
                                                " allows; move it less");
    }
    if (isGroup(layer)) checkGroupDepth(depth + 1);
    count += isGroup(layer) ? limits.placesOfGroup + checkedCountOf(layer["children"], depth + 1, limits) : 1;
  }
  return count;
}

}  // namespace

void checkTree(const Value& tree, const TreeLimits& limits) {
  if (checkedCountOf(tree["layers"], 0, limits) <= limits.most) return;
  throw Error(ErrorCode::LimitExceeded, std::string(limits.format) + " holds at most " + std::to_string(limits.most) +
                                            " layers" +
                                            (limits.placesOfGroup == 2 ? ", and a group counts as two" : "") +
                                            "; merge some, or write several files");
}

Value treeToSave(const SaveRequest& request, Size flatSize) {
  if (!request.layers.isNull()) return request.layers;
  Value tree = Value::Object{{"width", flatSize.width}, {"height", flatSize.height}};
  Value layer = tree;
  layer.set("name", "Image");
  layer.set("blend", Value::Object{{"mode", "normal"}});
  layer.set("pixels", kFlatPicture);
  tree.set("layers", Value::Array{layer});
  return tree;
}

Rect rectOf(const Value& placed) {
  return {placed["x"].integer(0), placed["y"].integer(0), placed["width"].integer(0), placed["height"].integer(0)};
}

bool hasStoredPixels(const Value& layer, const LayerInfo& stored) {
  return stored.isGroup() || (layer["ref"] == stored.ref && rectOf(layer).size() == stored.bounds.size());
}

bool hasStoredMask(const Value& layer, const LayerInfo& stored) {
  return layer["mask"].isNull() ? stored.mask.isNull()
                                : !stored.mask.isNull() && layer["mask"]["ref"] == stored.mask["ref"];
}

bool looksAsStored(const Value& layers, const std::vector<LayerInfo>& stored) {
  return std::ranges::equal(layers.items(), stored, [](const Value& layer, const LayerInfo& old) {
    return layer["origin"] == old.ref && isGroup(layer) == old.isGroup() && hasStoredPixels(layer, old) &&
           (old.bounds.empty() || old.isGroup() || rectOf(layer) == old.bounds) && hasStoredMask(layer, old) &&
           rectOf(layer["mask"]) == rectOf(old.mask) && layer["visible"].flag(true) == old.visible &&
           layer["opacity"].number(1) == old.opacity && layer["blend"] == old.blend &&
           layer["styleScale"] == old.style["scale"] && looksAsStored(layer["children"], old.children);
  });
}

bool anyLayer(const Value& layers, const std::function<bool(const Value& layer)>& test) {
  return std::ranges::any_of(layers.items(),
                             [&](const Value& layer) { return test(layer) || anyLayer(layer["children"], test); });
}

void Losses::report(const std::string& what) const { request_.losses->add(ContentKind::DocumentPart, what); }

void Losses::report(std::string_view what, const Value& layer, std::string_view instead) const {
  request_.losses->add(ContentKind::LayerProperty, std::string(what) + " of layer \"" + layer["name"].text() + "\"" +
                                                       (instead.empty() ? "" : " (" + std::string(instead) + ")"));
}

void Losses::reportForeignParts(const Value& layer) const {
  if (!layer["filters"].items().empty()) report("the live filters", layer);
  if (!layer["origin"].isNull()) return;
  for (const Value& what : layer["unrendered"].items()) report(what.text(), layer);
}

std::string Losses::nearestMode(const Value& layer, std::string_view program, bool isLowest,
                                const std::function<bool(std::string_view mode)>& formatHas) const {
  const Value& blend = layer["blend"];
  std::string_view mode = blend["mode"].text();
  bool isSame = !differsIn(program, blend);
  for (size_t steps = 0; !formatHas(mode); steps++) {
    const auto kin = std::ranges::find(kKin, mode, &Kin::mode);
    const bool isKnown = kin != kKin.end() && steps < kKin.size();
    mode = isKnown ? kin->nearest : "normal";
    isSame &= isKnown && kin->isSame;
  }
  if (!isSame) {
    report("the blend mode " + blend["mode"].text(), layer, "written as this format's " + std::string(mode));
  } else if (!isLowest && paintsInLinearLight(blend)) {
    report("GIMP's compositing in linear light (where layers are partly transparent, the picture differs)");
  } else if (blend["program"].text("") == "aseprite" && mode != "normal" && mode != "pass-through") {
    report("Aseprite's way of blending (over partly transparent pixels, the picture differs)");
  }
  return std::string(mode);
}

}  // namespace pixmill::layered
