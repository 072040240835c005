#include "metadata/colour_space.h"

#include <algorithm>
#include <cmath>

#include "metadata/icc_writer.h"

namespace pixmill {
namespace {

constexpr Chromaticities kSrgb{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
constexpr Chromaticities kAdobeRgb{0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06};
constexpr double kAdobeGamma = 563.0 / 256;

struct Primaries {
  int code;
  std::string_view name;
  Chromaticities chromaticities;
};

constexpr auto kPrimaries = std::to_array<Primaries>({
    {4, "BT.470 M", {0.31, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08}},
    {5, "BT.601 PAL", {0.3127, 0.329, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06}},
    {6, "BT.601 NTSC", {0.3127, 0.329, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07}},
    {7, "SMPTE 240M", {0.3127, 0.329, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07}},
    {8, "Generic film", {0.31, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049}},
    {9, "BT.2020", {0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046}},
    {11, "DCI-P3", {0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
    {12, "Display P3", {0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
    {22, "EBU 3213", {0.3127, 0.329, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077}},
});

/// In cd/m2, by ITU-R BT.2408.
constexpr double kReferenceWhite = 203;

/// SMPTE ST 2084.
double luminanceOfPq(double signal) {
  const double root = std::pow(signal, 32.0 / 2523);
  const double ratio = std::max(root - 107.0 / 128, 0.0) / (2413.0 / 128 - 2392.0 / 128 * root);
  return 10000 * std::pow(ratio, 8192.0 / 1305);
}

/// ITU-R BT.2100 on a display of 1000 cd/m2, with its system gamma applied to each channel.
double luminanceOfHlg(double signal) {
  const double scene =
      signal <= 0.5 ? signal * signal / 3 : (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  return 1000 * std::pow(scene, 1.2);
}

/// Leaves all up to half of reference white as it is, and rolls the rest off towards white with no kink.
double toneMapped(double luminance) {
  constexpr double kKnee = 0.5;
  const double light = luminance / kReferenceWhite;
  const double excess = (light - kKnee) / (1 - kKnee);
  return light <= kKnee ? light : kKnee + (1 - kKnee) * excess / (1 + excess);
}

ToneCurve highRangeCurve(double (*luminanceOf)(double)) {
  constexpr int kSamples = 1024;
  ToneCurve curve;
  const double peak = toneMapped(luminanceOf(1));
  for (int i = 0; i < kSamples; i++) curve.table.push_back(toneMapped(luminanceOf(i / (kSamples - 1.0))) / peak);
  return curve;
}

ToneCurve curveOf(int transfer) {
  switch (transfer) {
    case 4: return {.gamma = 2.2};
    case 5: return {.gamma = 2.8};
    case 8: return {.gamma = 1};
    case 16: return highRangeCurve(luminanceOfPq);
    case 17: return {.gamma = 2.6};
    case 18: return highRangeCurve(luminanceOfHlg);
    // Browsers show BT.709 and its kin with the sRGB curve too.
    default: return {};
  }
}

bool isNear(const Chromaticities& one, const Chromaticities& other) {
  return std::ranges::equal(one, other, [](double a, double b) { return std::abs(a - b) < 0.005; });
}

SharedBytes profileOf(ProfileRecipe recipe, bool isGrey) {
  recipe.isGrey = isGrey;
  if (recipe.curve.isSrgb() && (isGrey || isNear(recipe.chromaticities, kSrgb))) return {};
  if (SharedBytes profile = writeProfile(recipe); !profile.empty()) return profile;
  // Primaries that span no colour space are as good as none.
  recipe.chromaticities = kSrgb;
  return profileOf(recipe, isGrey);
}

SharedBytes profileOf(const CodePoints& points, bool isGrey) {
  const auto known = std::ranges::find(kPrimaries, points.primaries, &Primaries::code);
  const Primaries primaries = known == kPrimaries.end() ? Primaries{1, "sRGB primaries", kSrgb} : *known;
  std::string name(primaries.name);
  if (!points.highRangeName().empty()) name.append(" ").append(points.highRangeName()).append(", tone-mapped");
  return profileOf({name, primaries.chromaticities, curveOf(points.transfer)}, isGrey);
}

}  // namespace

SharedBytes decideProfile(const ColourSignals& signals, bool isGrey) {
  constexpr int kUnspecified = 2;
  const auto& points = signals.codePoints;
  if (points && (points->primaries != kUnspecified || points->transfer != kUnspecified))
    return profileOf(*points, isGrey);
  if (!signals.icc.empty() || signals.isSrgb) return signals.icc;
  if (signals.gamma > 0 || signals.chromaticities) {
    // Programs write 0.45455 when they mean sRGB, and a few have written nonsense.
    const bool hasOwnCurve = signals.gamma >= 0.1 && signals.gamma <= 10 && std::abs(signals.gamma - 0.45455) > 0.005;
    const ToneCurve curve{.gamma = hasOwnCurve ? 1 / signals.gamma : 0};
    return profileOf({"PNG gamma and chromaticities", signals.chromaticities.value_or(kSrgb), curve}, isGrey);
  }
  if (!signals.exifSaysAdobeRgb || isGrey) return {};
  return profileOf({"Compatible with Adobe RGB (1998)", kAdobeRgb, {.gamma = kAdobeGamma}}, isGrey);
}

}  // namespace pixmill
