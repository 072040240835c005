#include "formats/psd/adjustment.h"

#include <cmath>

#include "formats/layered/ramp.h"
#include "formats/psd/colour_lookup.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/paint.h"

namespace pixmill::psd {
namespace {

/// All channels together, and then up to four by themselves.
constexpr int kToneChannels = 5;

Value readShorts(ByteReader& in, int count, double whole) {
  Value::Array numbers;
  for (int i = 0; i < count; i++) numbers.emplace_back(in.i16() / whole);
  return numbers;
}

Value readRows(ByteReader& in, int rows, int count, double whole) {
  Value::Array table;
  for (int row = 0; row < rows; row++) table.push_back(readShorts(in, count, whole));
  return table;
}

/// The engine has a grey picture as three equal channels.
Value toneChannels(Value::Array channels, const ColourSpace& space) {
  channels.resize(kToneChannels);
  if (space.channels() == 1) channels[2] = channels[3] = channels[1];
  return Value::Object{{"channels", std::move(channels)}};
}

Value brightnessContrast(ByteReader in, const Record& record) {
  const Value newer = descriptorIn(record.block({"CgEd"}), 4);
  if (!newer["Brgh"].isNull()) {
    return Value::Object{{"brightness", newer["Brgh"].number(0)},
                         {"contrast", newer["Cntr"].number(0)},
                         {"legacy", newer["useLegacy"].flag()}};
  }
  const int brightness = in.i16();
  return Value::Object{{"brightness", brightness}, {"contrast", in.i16()}, {"legacy", true}};
}

Value levels(ByteReader in, const ColourSpace& space) {
  in.skip(2);
  return toneChannels(readRows(in, kToneChannels, 5, 1).items(), space);
}

Value curves(ByteReader in, const ColourSpace& space) {
  constexpr int kMostPoints = 256;
  const bool isDrawn = in.u8() != 0;
  const int version = in.u16();
  const uint32_t stated = in.u32();
  const uint32_t present = version == 1 ? stated : (1U << std::min<uint32_t>(stated, kToneChannels)) - 1;
  Value::Array channels(kToneChannels);
  for (int channel = 0; channel < kToneChannels; channel++) {
    if ((present >> channel & 1) == 0) continue;
    Value::Array points;
    for (int i = 0, count = isDrawn ? kMostPoints : std::min<int>(in.u16(), kMostPoints); i < count; i++) {
      const double output = isDrawn ? in.u8() : in.u16();
      const double input = isDrawn ? i : in.u16();
      points.emplace_back(Value::Array{input / 255, output / 255, isDrawn ? 1 : 0});
    }
    channels[channel] = std::move(points);
  }
  return toneChannels(std::move(channels), space);
}

/// The power that takes a document's samples to light. Of grey profiles, those for dot gain are far from the usual.
double gammaOf(const ColourSpace& space) {
  constexpr double kUsual = 2.2;
  const ByteSpan profile = space.profile().span();
  const size_t tag = space.channels() == 1 ? textOf(profile).find("kTRC") : std::string_view::npos;
  if (tag == std::string_view::npos) return kUsual;
  ByteReader in(profile);
  in.seek(tag + 4);
  in.seek(in.u32());
  if (in.text(4) != "curv") return kUsual;
  in.skip(4);
  const uint32_t count = in.u32();
  if (count < 2) return count == 0 ? 1 : std::clamp(in.u16() / 256.0, 0.5, 4.0);
  const uint32_t middle = count / 2;
  in.skip(uint64_t{middle} * 2);
  const double gamma = std::log(in.u16() / 65535.0) / std::log(middle / (count - 1.0));
  return gamma >= 0.5 && gamma <= 4 ? gamma : kUsual;
}

Value exposure(ByteReader in, const ColourSpace& space) {
  in.skip(2);
  Value settings = Value::Object{{"encoding", gammaOf(space)}};
  for (const char* key : {"stops", "offset", "gamma"}) {
    const float number = in.f32();
    settings.set(key, std::isfinite(number) ? number : 1);
  }
  return settings;
}

Value hueSaturation(ByteReader in) {
  in.skip(2);
  const bool colorizes = in.u16() != 0;
  const Value tint = readShorts(in, 3, 1);
  if (colorizes) return Value::Object{{"tint", tint}};
  const Value all = readShorts(in, 3, 1);
  return Value::Object{{"all", all}, {"ranges", readRows(in, 6, 7, 1)}};
}

Value colourBalance(ByteReader in) {
  const Value shifts = readRows(in, 3, 3, 1);
  return Value::Object{{"shifts", shifts}, {"keepsLuminosity", in.u8() != 0}};
}

Value blackAndWhite(const Value& stored, const ColourSpace& space) {
  constexpr std::array<std::pair<const char*, double>, 6> kUsual{
      {{"Rd", 40}, {"Yllw", 60}, {"Grn", 40}, {"Cyn", 60}, {"Bl", 20}, {"Mgnt", 80}}};
  Value::Array weights;
  for (const auto& [key, usual] : kUsual) weights.emplace_back(stored[key].number(usual) / 100);
  Value settings = Value::Object{{"weights", std::move(weights)}};
  if (stored["useTint"].flag()) settings.set("tint", Value::arrayOf(colourFrom(stored["tintColor"], space)));
  return settings;
}

Value photoFilter(ByteReader in, const ColourSpace& space) {
  std::vector<float> colour;
  if (in.u16() == 3) {
    const auto next = [&] { return static_cast<float>(in.i32()) / 100; };
    const layered::Triple rgb = layered::srgbOfLab({next(), next(), next()});
    colour.assign(rgb.begin(), rgb.end());
  } else {
    colour = readColour(in, space);
  }
  if (colour.size() != 3) return {};
  const double density = std::min(in.u32() / 100.0, 1.0);
  return Value::Object{{"color", Value::arrayOf(colour)}, {"density", density}, {"keepsLuminosity", in.u8() != 0}};
}

Value channelMixer(ByteReader in) {
  in.skip(2);
  const bool isGrey = in.u16() != 0;
  return Value::Object{{"rows", isGrey ? Value(Value::Array(3, readShorts(in, 5, 100))) : readRows(in, 3, 5, 100)}};
}

Value gradientMap(ByteReader in, const ColourSpace& space) {
  const int version = in.u16();
  Value paint = Value::Object{{"type", "gradient"}, {"reverse", in.u8() != 0}};
  in.skip(1);
  paint.set("space", mixingSpaceOf(version >= 3 ? in.text(4) : "", space));
  readUnicode(in);
  Value::Array stops;
  for (int count = in.u16(); count > 0; count--) {
    const double at = static_cast<double>(in.u32()) / layered::kRampSteps;
    const double midpoint = in.u32() / 100.0;
    const std::vector<float> colour = readColour(in, space);
    in.skip(2);
    if (colour.empty()) return {};
    stops.emplace_back(Value::Object{{"at", at}, {"midpoint", midpoint}, {"value", Value::arrayOf(colour)}});
  }
  in.skip(uint64_t{in.u16()} * 10 + 2);
  paint.set("smoothness", static_cast<double>(in.u16()) / layered::kRampSteps);
  in.skip(2);
  const bool isNoise = in.u16() != 0;
  if (isNoise || stops.empty()) return {};
  paint.set("colors", std::move(stops));
  return Value::Object{{"table", Value::Object{{"paint", paint}, {"width", 1024}, {"height", 1}}}};
}

Value colourLookup(const Record& record) {
  const std::optional<int> side = lookupSideOf(record);
  if (!side) return {};
  if (*side == 0) return Value::Object{};
  return Value::Object{{"table", Value::Object{{"lookup", true}, {"width", *side * *side}, {"height", *side}}}};
}

Value selectiveColour(ByteReader in) {
  in.skip(2);
  const bool isAbsolute = in.u16() != 0;
  in.skip(8);
  return Value::Object{{"absolute", isAbsolute}, {"ranges", readRows(in, 9, 4, 100)}};
}

/// Those that change each channel by itself, which is all that can be done to inks.
Value toneSettings(std::string_view type, ByteReader in, const Document& document, const Record& record) {
  if (type == "brightness-contrast") return brightnessContrast(in, record);
  if (type == "levels") return levels(in, document.space);
  if (type == "curves") return curves(in, document.space);
  if (type == "exposure") return exposure(in, document.space);
  if (type == "posterize") return Value::Object{{"levels", in.u16()}, {"depth", document.file.depth}};
  return type == "invert" ? Value(Value::Object{}) : Value();
}

Value colourSettings(std::string_view type, const SharedBytes* block, const Document& document, const Record& record) {
  ByteReader in(block->span());
  if (type == "threshold") return Value::Object{{"level", in.u16()}, {"depth", document.file.depth}};
  if (type == "hue-saturation") return hueSaturation(in);
  if (type == "color-balance") return colourBalance(in);
  if (type == "black-white") return blackAndWhite(descriptorIn(block, 4), document.space);
  if (type == "photo-filter") return photoFilter(in, document.space);
  if (type == "channel-mixer") return channelMixer(in);
  if (type == "gradient-map") return gradientMap(in, document.space);
  if (type == "color-lookup") return colourLookup(record);
  if (type == "selective-color") return selectiveColour(in);
  const Value stored = descriptorIn(block, 4);
  return Value::Object{{"vibrance", stored["vibrance"].number(0) / 100},
                       {"saturation", stored["Strt"].number(0) / 100}};
}

}  // namespace

const Term* adjustmentOf(const Record& record) {
  const auto found = std::ranges::find_if(kAdjustments, [&](const Term& term) { return record.block({term.key}); });
  return found == kAdjustments.end() ? nullptr : &*found;
}

Value adjustmentSettingsOf(const Document& document, const Record& record) {
  const auto [key, type] = *adjustmentOf(record);
  const SharedBytes* block = record.block({key});
  const Mode mode = document.space.mode();
  if (mode == Mode::Lab) return {};
  try {
    Value settings = toneSettings(type, ByteReader(block->span()), document, record);
    if (settings.isNull() && mode != Mode::Cmyk) settings = colourSettings(type, block, document, record);
    if (!settings.isNull()) settings.set("type", type);
    return settings;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace pixmill::psd
