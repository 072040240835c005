#include "formats/psd/paint.h"

#include <algorithm>
#include <cmath>

#include "formats/layered/ramp.h"

namespace pixmill::psd {
namespace {

constexpr size_t kMostStops = 1024;

std::vector<float> rgbOfHsb(float sixths, float saturation, float brightness) {
  const auto channel = [&](float turn) {
    const float sector = std::fmod(turn + sixths, 6.0F);
    return brightness * (1 - saturation * std::clamp(std::min(sector, 4 - sector), 0.0F, 1.0F));
  };
  return {channel(5), channel(3), channel(1)};
}

std::vector<float> rgbOfLab(const layered::Triple& lab) {
  const auto [red, green, blue] = layered::srgbOfLab(lab);
  return {red, green, blue};
}

/// Grey and RGB take the document's number of bands. Inks are left to its profile.
std::vector<float> fitted(std::vector<float> colour, const ColourSpace& space) {
  if (colour.size() == 1 && space.bands() == 3) colour.assign(3, float{colour[0]});
  if (colour.size() == 3 && space.bands() == 1) colour = {0.3F * colour[0] + 0.59F * colour[1] + 0.11F * colour[2]};
  if (space.depth() == 32 && std::ssize(colour) == space.bands()) {
    Samples linear{};
    std::ranges::copy(colour, linear.begin());
    space.decode(linear);
    std::copy_n(linear.begin(), colour.size(), colour.begin());
  }
  return colour;
}

std::vector<float> statedColour(const Value& descriptor) {
  const auto has = [&](const char* key) { return descriptor[key].is<double>(); };
  const auto share = [&](const char* key, double whole) {
    return static_cast<float>(descriptor[key].number(0) / whole);
  };
  if (has("Rd")) return {share("Rd", 255), share("Grn", 255), share("Bl", 255)};
  if (has("redFloat")) return {share("redFloat", 1), share("greenFloat", 1), share("blueFloat", 1)};
  if (has("Gry")) return {1 - share("Gry", 100)};
  if (has("Cyn")) return {share("Cyn", 100), share("Mgnt", 100), share("Ylw", 100), share("Blck", 100)};
  if (has("Lmnc")) return rgbOfLab({share("Lmnc", 1), share("A", 1), share("B", 1)});
  if (has("Brgh")) return rgbOfHsb(share("H", 60), share("Strt", 100), share("Brgh", 100));
  return {};
}

Value stopOf(const Value& stop, const std::vector<float>& value) {
  return Value::Object{{"at", stop["Lctn"].number(0) / layered::kRampSteps},
                       {"midpoint", stop["Mdpn"].number(50) / 100},
                       {"value", Value::arrayOf(value)}};
}

const char* gradientStyleOf(const std::string& type) {
  if (type == "Rdl" || type == "radial") return "radial";
  if (type == "Rflc" || type == "reflected") return "reflected";
  if (type == "Dmnd" || type == "diamond") return "diamond";
  if (type == "Angl" || type == "angle") return "angle";
  return type == "shapeburst" ? "shape-burst" : "linear";
}

Value pairOf(const Value& point, double unit) {
  return Value::Array{point["Hrzn"].number(0) / unit, point["Vrtc"].number(0) / unit};
}

}  // namespace

std::vector<float> colourFrom(const Value& descriptor, const ColourSpace& space) {
  return fitted(statedColour(descriptor), space);
}

std::vector<float> readColour(ByteReader& in, const ColourSpace& space) {
  enum { kRgb = 0, kHsb = 1, kCmyk = 2, kLab = 7, kGrey = 8 };
  const int kind = in.u16();
  const std::array words{in.u16(), in.u16(), in.u16(), in.u16()};
  const auto share = [&](int index) { return static_cast<float>(words[index]) / 65535; };
  const auto hundredths = [&](int index) { return static_cast<float>(static_cast<int16_t>(words[index])) / 100; };
  switch (kind) {
    case kRgb: return fitted({share(0), share(1), share(2)}, space);
    case kHsb: return fitted(rgbOfHsb(share(0) * 6, share(1), share(2)), space);
    case kCmyk: return {1 - share(0), 1 - share(1), 1 - share(2), 1 - share(3)};
    case kLab: return fitted(rgbOfLab({hundredths(0), hundredths(1), hundredths(2)}), space);
    case kGrey: return fitted({1 - hundredths(0) / 100}, space);
    default: return {};
  }
}

Value colourPaint(const Value& colour, const ColourSpace& space) {
  const std::vector<float> samples = colourFrom(colour, space);
  if (samples.empty()) return {};
  return Value::Object{{"type", "color"}, {"color", Value::arrayOf(samples)}};
}

Value mixingSpaceOf(std::string_view method, const ColourSpace& space) {
  if (method == "Perc" || method == "perceptual" || method == "Smoo" || method == "smooth") return "oklab";
  if (method == "Lnr" || method == "Lnr " || method == "linear" || space.depth() == 32) return "linear";
  return space.mode() == Mode::Lab ? Value("lab") : Value();
}

Value gradientPaint(const Value& settings, const ColourSpace& space) {
  const Value& gradient = settings["Grad"];
  Value::Array colours;
  Value::Array opacities;
  if (std::max(gradient["Clrs"].items().size(), gradient["Trns"].items().size()) > kMostStops) return {};
  for (const Value& stop : gradient["Clrs"].items()) {
    const std::vector<float> colour = colourFrom(stop["Clr"], space);
    if (colour.empty() || (!colours.empty() && colour.size() != colours[0]["value"].items().size())) return {};
    colours.push_back(stopOf(stop, colour));
  }
  if (colours.empty()) return {};
  for (const Value& stop : gradient["Trns"].items()) {
    opacities.push_back(stopOf(stop, {static_cast<float>(stop["Opct"].number(100) / 100)}));
  }
  const std::string method = settings["gs99"].text(settings["gradientsInterpolationMethod"].text(""));
  return Value::Object{{"type", "gradient"},
                       {"colors", std::move(colours)},
                       {"opacities", std::move(opacities)},
                       {"smoothness", gradient["Intr"].number(layered::kRampSteps) / layered::kRampSteps},
                       {"space", mixingSpaceOf(method, space)},
                       {"reverse", settings["Rvrs"].flag()},
                       {"style", gradientStyleOf(settings["Type"].text(""))},
                       {"angle", settings["Angl"].number(90)},
                       {"scale", settings["Scl"].number(100) / 100},
                       {"offset", pairOf(settings["Ofst"], 100)},
                       {"followsLayer", settings["Algn"].flag(true)}};
}

Value patternPaint(const Value& settings, const Patterns& patterns) {
  const std::string id = settings["Ptrn"]["Idnt"].text("");
  if (!patterns.has(id)) return {};
  return Value::Object{{"type", "pattern"},
                       {"id", id},
                       {"scale", std::clamp(settings["Scl"].number(100) / 100, 0.01, 100.0)},
                       {"angle", settings["Angl"].number(0)},
                       {"offset", pairOf(settings["phase"], 1)},
                       {"followsLayer", settings["Algn"].flag(settings["Lnkd"].flag(true))}};
}

Value anyPaint(const Value& settings, const ColourSpace& space, const Patterns& patterns) {
  if (!settings["Grad"].isNull()) return gradientPaint(settings, space);
  return settings["Ptrn"].isNull() ? colourPaint(settings["Clr"], space) : patternPaint(settings, patterns);
}

bool isOpaque(const Value& paint) {
  return std::ranges::all_of(paint["opacities"].items(),
                             [](const Value& stop) { return stop["value"].items().at(0).number() >= 1; });
}

}  // namespace pixmill::psd
