#include "formats/xcf/modes.h"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace pixmill::xcf {
namespace {

// The stored numbers of spaces and of composite modes. 0 is GIMP's "Auto".
constexpr int kLinear = 1;
constexpr int kPerceptual = 2;
constexpr int kUnion = 1;
constexpr int kClipToBackdrop = 2;
constexpr std::array<std::string_view, 5> kCompositeModes{"", "union", "clip-to-backdrop", "clip-to-layer",
                                                          "intersection"};

struct Mode {
  std::string_view name;
  /// What "Auto" means for it.
  int blendSpace = kPerceptual;
  int compositeMode = kClipToBackdrop;
};

constexpr int kDissolve = 1;
constexpr int kFirstModern = 23;

/// By stored number. 5 is the overlay of GIMP 2.8, which computed soft light.
constexpr auto kModes = std::to_array<Mode>({
    {"normal", kPerceptual, kUnion},
    {"dissolve", kPerceptual, kUnion},
    {"behind", kPerceptual, kUnion},
    {"multiply"},
    {"screen"},
    {"soft-light"},
    {"difference"},
    {"addition"},
    {"subtract"},
    {"darken"},
    {"lighten"},
    {"hsv-hue"},
    {"hsv-saturation"},
    {"hsl-color"},
    {"hsv-value"},
    {"divide"},
    {"color-dodge"},
    {"color-burn"},
    {"hard-light"},
    {"soft-light"},
    {"grain-extract"},
    {"grain-merge"},
    {"color-erase"},
    // 23 and on
    {"overlay"},
    {"lch-hue"},
    {"lch-chroma"},
    {"lch-color"},
    {"lch-lightness"},
    {"normal", kPerceptual, kUnion},
    {"behind", kPerceptual, kUnion},
    {"multiply", kLinear},
    {"screen"},
    {"difference"},
    {"addition", kLinear},
    {"subtract", kLinear},
    {"darken", kLinear},
    {"lighten", kLinear},
    {"hsv-hue"},
    {"hsv-saturation"},
    {"hsl-color"},
    {"hsv-value"},
    {"divide", kLinear},
    {"color-dodge"},
    {"color-burn"},
    {"hard-light"},
    {"soft-light"},
    {"grain-extract"},
    {"grain-merge"},
    {"vivid-light"},
    {"pin-light"},
    {"linear-light"},
    {"hard-mix"},
    {"exclusion"},
    {"linear-burn"},
    {"darker-color"},
    {"lighter-color"},
    {"luminance", kLinear},
    {"color-erase", kLinear},
    {"erase"},
    {"merge", kPerceptual, kUnion},
    {"split"},
    {"pass-through", kPerceptual, kUnion},
    {"replace", kPerceptual, kUnion},
});

/// Modes that other programs have under another name, and whether GIMP's is much the same.
struct Kin {
  std::string_view foreign;
  std::string_view own;
  bool isClose;
  int compositeMode = kUnion;
};

constexpr auto kKin = std::to_array<Kin>({
    {"linear-dodge", "addition", true},
    {"plus", "addition", true},
    {"dst-out", "erase", true, kClipToBackdrop},
    {"src-atop", "normal", true, kClipToBackdrop},
    {"hue", "lch-hue", false},
    {"saturation", "lch-chroma", false},
    {"color", "lch-color", false},
    {"luminosity", "lch-lightness", false},
});

/// A negative number says what "Auto" meant when the file was saved.
int settingOf(const Properties& properties, Prop type, int automatic) {
  const int stored = std::abs(std::clamp(properties.word(type, 0), -5, 5));
  return stored == 0 || stored > 4 ? automatic : stored;
}

/// The highest number with this name among the legacy or the modern modes; -1 for none.
int numberOf(std::string_view name, bool isLegacy) {
  for (int number = isLegacy ? kFirstModern : static_cast<int>(kModes.size());
       number-- > (isLegacy ? 0 : kFirstModern);) {
    if (kModes.at(number).name == name) return number;
  }
  return -1;
}

void store(Properties& properties, int number, int blendSpace = 0, int compositeSpace = 0, int compositeMode = 0) {
  properties.remove({Prop::BlendSpace, Prop::CompositeSpace, Prop::CompositeMode});
  properties.setWords(Prop::Mode, {number});
  if (number < kFirstModern) return;
  const Mode& mode = kModes.at(number);
  if (blendSpace != mode.blendSpace) properties.setWords(Prop::BlendSpace, {blendSpace});
  if (compositeSpace != kLinear) properties.setWords(Prop::CompositeSpace, {compositeSpace});
  if (compositeMode != mode.compositeMode) properties.setWords(Prop::CompositeMode, {compositeMode});
}

/// Other programs blend and composite encoded values, and show a layer where it has no backdrop.
bool storeForeign(std::string_view name, Properties& properties) {
  const auto kin = std::ranges::find(kKin, name, &Kin::foreign);
  const bool isKin = kin != kKin.end();
  const int number = numberOf(isKin ? kin->own : name, name == "normal");
  const bool isLayerMode = number >= 0 && name != "replace" && name != "behind";
  store(properties, isLayerMode ? number : 0, kPerceptual, kPerceptual, isKin ? kin->compositeMode : kUnion);
  return isLayerMode && (!isKin || kin->isClose);
}

}  // namespace

std::optional<Value> blendFrom(const Properties& properties) {
  const int number = properties.word(Prop::Mode, 0);
  if (number < 0 || number >= std::ssize(kModes)) return std::nullopt;
  const Mode& mode = kModes.at(number);
  Value blend = Value::Object{{"mode", mode.name}};
  if (number <= kDissolve) return blend;

  blend.set("program", "gimp");
  const bool isLegacy = number < kFirstModern;
  const int compositeMode =
      isLegacy ? mode.compositeMode : settingOf(properties, Prop::CompositeMode, mode.compositeMode);
  if (compositeMode != kUnion) blend.set("compositeMode", kCompositeModes.at(compositeMode));
  if (isLegacy) {
    blend.set("legacy", true);
    return blend;
  }
  if (settingOf(properties, Prop::BlendSpace, mode.blendSpace) == kLinear) blend.set("blendSpace", "linear");
  if (settingOf(properties, Prop::CompositeSpace, kLinear) != kLinear) blend.set("compositeSpace", "perceptual");
  return blend;
}

bool storeBlend(const Value& blend, Properties& properties) {
  const std::string& name = blend["mode"].text();
  const int number = name == "dissolve" ? kDissolve : numberOf(name, blend["legacy"].flag());
  if (number != kDissolve && (number < 0 || blend["program"].text("") != "gimp")) return storeForeign(name, properties);
  const auto spaceOf = [&](const char* key, const char* fallback) {
    return blend[key].text(fallback) == "linear" ? kLinear : kPerceptual;
  };
  const auto compositeMode = std::ranges::find(kCompositeModes, blend["compositeMode"].text("union"));
  store(properties, number, spaceOf("blendSpace", "perceptual"), spaceOf("compositeSpace", "linear"),
        static_cast<int>(compositeMode - kCompositeModes.begin()));
  return true;
}

}  // namespace pixmill::xcf
