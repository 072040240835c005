#include "formats/psd/style.h"

#include <cmath>
#include <numbers>

#include "formats/psd/descriptor.h"
#include "formats/psd/fill.h"
#include "formats/psd/mask.h"
#include "formats/psd/paint.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {
namespace {

// Four times what Photoshop lets one type, and as many of a kind as it allows.
constexpr double kLargestSize = 1000;
constexpr double kFarthestOffset = 120'000;
constexpr size_t kMostOfAKind = 10;
constexpr size_t kMostContourPoints = 64;

struct EffectKind {
  std::string_view type;
  std::string_view key;
  std::string_view listKey;
};

/// From the lowest to the highest.
constexpr auto kKinds = std::to_array<EffectKind>({
    {"drop-shadow", "DrSh", "dropShadowMulti"},
    {"outer-glow", "OrGl", "outerGlowMulti"},
    {"pattern-overlay", "patternFill", "patternFillMulti"},
    {"gradient-overlay", "GrFl", "gradientFillMulti"},
    {"color-overlay", "SoFi", "solidFillMulti"},
    {"satin", "ChFX", "chromeFXMulti"},
    {"inner-glow", "IrGl", "innerGlowMulti"},
    {"inner-shadow", "IrSh", "innerShadowMulti"},
    {"stroke", "FrFX", "frameFXMulti"},
    {"bevel", "ebbl", "bevelEmbossMulti"},
});

double shareOf(const Value& percent, double usual) { return std::clamp(percent.number(usual) / 100, 0.0, 1.0); }

/// Enumerations are stored by a short code or, by newer versions, by name.
bool is(const Value& value, std::string_view code, std::string_view name) {
  return value.text("") == code || value.text("") == name;
}

/// `[x, y, 1 at a corner]` for each point, from 0 to 1. Null for the straight line.
Value contourOf(const Value& contour) {
  const Value::Array& stored = contour["Crv"].items();
  if (stored.size() < 2 || stored.size() > kMostContourPoints) return {};
  Value::Array points;
  for (const Value& point : stored) {
    points.emplace_back(
        Value::Array{point["Hrzn"].number(0) / 255, point["Vrtc"].number(0) / 255, point["Cnty"].flag(true) ? 0 : 1});
  }
  const auto isAt = [&](size_t index, double end) {
    return points[index].items()[0] == end && points[index].items()[1] == end;
  };
  return points.size() == 2 && isAt(0, 0) && isAt(1, 1) ? Value() : Value(points);
}

class EffectReader {
 public:
  EffectReader(const Document& document, LayerInfo& layer) : document_(document), layer_(layer) {}

  /// Null when it cannot be rendered.
  Value read(std::string_view type, const Value& stored) const {
    const double size = stored[type == "stroke" ? "Sz" : "blur"].number(0);
    const double soften = stored["Sftn"].number(0);
    if (std::min(size, soften) < 0 || std::max(size, soften) > kLargestSize ||
        std::abs(stored["Dstn"].number(0)) > kFarthestOffset) {
      return lacking("effect-size", type);
    }
    Value effect = Value::Object{{"type", type}, {"size", size}};
    if (type == "bevel") return withBevel(std::move(effect), stored);
    const Value ink = inkOf(stored["Md"], stored["Opct"], paintOf(type, stored));
    if (ink.isNull()) return lacking("effect-paint", type);
    effect.set("ink", ink);
    if (type == "stroke") {
      const Value& position = stored["Styl"];
      effect.set("position", is(position, "InsF", "insetFrame")      ? "inside"
                             : is(position, "CtrF", "centeredFrame") ? "center"
                                                                     : "outside");
      effect.set("overprint", stored["overprint"].flag());
    } else if (!type.ends_with("overlay")) {
      addSoftEdge(type, stored, effect);
    }
    return effect;
  }

 private:
  Value lacking(const char* code, std::string_view detail) const {
    layer_.unrendered.push_back({code, std::string(detail)});
    return {};
  }

  Value paintOf(std::string_view type, const Value& stored) const {
    const bool isStroke = type == "stroke";
    if (type == "pattern-overlay" || (isStroke && is(stored["PntT"], "Ptrn", "pattern"))) {
      return patternPaint(stored, document_.patterns);
    }
    const bool isGradient = isStroke ? is(stored["PntT"], "GrFl", "gradientFill") : !stored["Grad"].isNull();
    return isGradient ? gradientPaint(stored, document_.space) : colourOf(stored["Clr"], 0);
  }

  /// Some writers leave out a colour that is the usual grey level.
  Value colourOf(const Value& stored, int usual) const {
    return colourPaint(stored.isNull() ? Value::Object{{"Rd", usual}, {"Grn", usual}, {"Bl", usual}} : stored,
                       document_.space);
  }

  static Value inkOf(const Value& mode, const Value& opacity, Value paint) {
    const std::string name = blendModeNamed(mode.text("Nrml"));
    if (paint.isNull() || name.empty()) return {};
    return Value::Object{{"mode", name}, {"opacity", shareOf(opacity, 100)}, {"paint", std::move(paint)}};
  }

  double lightOf(const Value& stored, const char* key, uint16_t global, double usual) const {
    const SharedBytes shared = document_.file.resource(global);
    if (stored["uglg"].flag() && shared.size() >= 4) return ByteReader(shared.span()).i32();
    return stored[key].number(usual);
  }

  void addSoftEdge(std::string_view type, const Value& stored, Value& effect) const {
    effect.set("spread", shareOf(stored["Ckmt"], 0));
    effect.set("noise", shareOf(stored["Nose"], 0));
    effect.set("contour", contourOf(stored[type == "satin" ? "MpgS" : "TrnS"]));
    if (type.ends_with("glow")) {
      effect.set("range", std::max(0.01, shareOf(stored["Inpr"], 50)));
      effect.set("precise", is(stored["GlwT"], "PrBL", "preciseMatte"));
      effect.set("invert", is(stored["glwS"], "SrcC", "centerGlow"));
      return;
    }
    const double angle = lightOf(stored, "lagl", resource::kGlobalAngle, 120) * std::numbers::pi / 180;
    const double distance = stored["Dstn"].number(0);
    effect.set("offset", Value::Array{-distance * std::cos(angle), distance * std::sin(angle)});
    if (type == "satin") effect.set("invert", stored["Invr"].flag());
    if (type == "drop-shadow") effect.set("showsThrough", !stored["layerConceals"].flag(true));
  }

  Value withBevel(Value effect, const Value& stored) const {
    const Value highlight = inkOf(stored["hglM"], stored["hglO"], colourOf(stored["hglC"], 255));
    const Value shadow = inkOf(stored["sdwM"], stored["sdwO"], colourOf(stored["sdwC"], 0));
    if (highlight.isNull() || shadow.isNull()) return lacking("effect-paint", "bevel");
    const Value& style = stored["bvlS"];
    if (style.text("") == "strokeEmboss") return lacking("effect", "a stroke emboss");
    if (stored["useTexture"].flag()) lacking("effect", "the texture of a bevel");
    effect.set("ink", highlight);
    effect.set("shadowInk", shadow);
    effect.set("position", is(style, "OtrB", "outerBevel")                                    ? "outside"
                           : is(style, "Embs", "emboss") || is(style, "PlEb", "pillowEmboss") ? "center"
                                                                                              : "inside");
    effect.set("pillow", is(style, "PlEb", "pillowEmboss"));
    const bool isSoftChisel = is(stored["bvlT"], "Slmt", "slopeLimitMatte");
    effect.set("precise", isSoftChisel || is(stored["bvlT"], "PrBL", "preciseMatte"));
    const double depth = std::clamp(stored["srgR"].number(100) / 100, 0.0, 10.0);
    effect.set("depth", is(stored["bvlD"], "Out", "stampOut") ? -depth : depth);
    effect.set("soften", std::max(stored["Sftn"].number(0), isSoftChisel ? 2.0 : 0.0));
    effect.set("angle", lightOf(stored, "lagl", resource::kGlobalAngle, 120));
    effect.set("altitude", std::clamp(lightOf(stored, "Lald", resource::kGlobalAltitude, 30), 0.0, 90.0));
    effect.set("gloss", contourOf(stored["TrnS"]));
    if (stored["useShape"].flag()) {
      effect.set("contour", contourOf(stored["MpgS"]));
      effect.set("range", std::max(0.01, shareOf(stored["Inpr"], 50)));
    }
    return effect;
  }

  const Document& document_;
  LayerInfo& layer_;
};

/// `part` in shares of `whole`, so that it follows the layer wherever that goes.
Value within(const Rect& part, const Rect& whole) {
  const double width = std::max(1, whole.width);
  const double height = std::max(1, whole.height);
  return Value::Object{{"x", (part.x - whole.x) / width},
                       {"y", (part.y - whole.y) / height},
                       {"width", part.width / width},
                       {"height", part.height / height}};
}

}  // namespace

std::string blendModeNamed(const std::string& name) {
  const auto coded = std::ranges::find(kDescriptorModes, name, &Term::key);
  if (coded != kDescriptorModes.end()) return std::string(coded->name);
  std::string kebab;
  for (const char letter : name) {
    const bool isCapital = letter >= 'A' && letter <= 'Z';
    if (isCapital) kebab += '-';
    kebab += isCapital ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return std::ranges::find(kBlendModes, kebab, &Term::name) != kBlendModes.end() ? kebab : "";
}

Value storedEffectsOf(const Record& record) {
  const SharedBytes* several = record.block({"lmfx"});
  return descriptorIn(several != nullptr ? several : record.block({"lfx2", "lfxs"}), 8);
}

void describeStyle(const Document& document, const Record& record, const Value& effects, LayerInfo& layer) {
  if (!effects["masterFXSwitch"].flag(true)) return;
  const EffectReader reader(document, layer);
  Value::Array described;
  for (const auto& [type, key, listKey] : kKinds) {
    const Value::Array& several = effects[listKey].items();
    const std::span stored = several.empty() ? std::span(&effects[key], 1) : std::span(several);
    if (stored.size() > kMostOfAKind) layer.unrendered.push_back({"effect", "more than ten effects of a kind"});
    for (size_t index = std::min(stored.size(), kMostOfAKind); index-- > 0;) {
      if (!stored[index]["enab"].flag() || !stored[index]["present"].flag(true)) continue;
      if (Value effect = reader.read(type, stored[index]); !effect.isNull()) described.push_back(std::move(effect));
    }
  }
  if (described.empty()) return;
  const File& file = document.file;
  const Point origin = referencePointOf(record);
  layer.style = Value::Object{{"effects", std::move(described)},
                              {"box", within(gradientBoxOf(file, record, layer.bounds), layer.bounds)},
                              {"canvas", within({0, 0, file.size.width, file.size.height}, layer.bounds)},
                              {"origin", Value::Array{origin.x - layer.bounds.x, origin.y - layer.bounds.y}},
                              {"scale", 1}};
  if (record.setting("infx", 0) != 0) layer.style.set("interiorAsGroup", true);
  if (record.setting("lmgm", 0) != 0 || record.setting("vmgm", 0) != 0) layer.style.set("maskHides", true);
  if (record.setting("tsly", 1) == 0 && !isFill(record)) layer.style.set("ignoresTransparency", true);
  if (isFill(record) && isCutToOutline(record) && Fill(document, record).showsThroughOutline()) {
    layer.style.set("followsOutline", true);
  }
}

}  // namespace pixmill::psd
