#include "formats/xcf/effects.h"

#include <cmath>

#include "core/srgb_curve.h"
#include "formats/xcf/modes.h"

namespace pixmill::xcf {
namespace {

enum class ArgumentType : uint32_t { Int = 1, Bool, Float, String, Enum, Config, Unsigned, Colour };

/// A colour is a pixel in the saving machine's byte order, with the name of its babl format: "R'G'B'A float".
Value colourFrom(ByteReader& payload) {
  const std::string format = readString(payload);
  ByteReader pixel(payload.bytes(payload.u32()), std::endian::little);
  const auto sample = [&]() -> double {
    if (format.ends_with(" u8")) return pixel.u8() / 255.0;
    if (format.ends_with(" u16")) return pixel.u16() / 65535.0;
    const double value = format.ends_with(" double") ? pixel.f64() : pixel.f32();
    return std::isfinite(value) ? std::clamp(value, 0.0, 1.0) : 0;
  };
  const bool isGrey = format.starts_with("Y");
  if (!isGrey && !format.starts_with("R")) return {};
  const bool isLinear = format.find_first_of("'~") == std::string::npos;
  Value::Array colour;
  while (colour.size() < 3) {
    const double value = sample();
    colour.insert(colour.end(), isGrey ? 3 : 1,
                  255 * (isLinear ? SrgbCurve::get().toEncoded(static_cast<float>(value)) : value));
  }
  colour.emplace_back(pixel.remaining() > 0 ? 255 * sample() : 255);
  return colour;
}

Value argumentFrom(ByteReader& payload) {
  switch (static_cast<ArgumentType>(payload.u32())) {
    case ArgumentType::Int:
    case ArgumentType::Enum: return payload.i32();
    case ArgumentType::Unsigned: return payload.u32();
    case ArgumentType::Bool: return payload.u32() != 0;
    case ArgumentType::Float: return payload.f32();
    case ArgumentType::String:
    case ArgumentType::Config: return readString(payload);
    case ArgumentType::Colour: return colourFrom(payload);
  }
  return {};
}

Value argumentsOf(const Properties& properties) {
  Value::Object arguments;
  for (const Property& property : properties.items) {
    if (property.type != Prop::FilterArgument) continue;
    try {
      ByteReader payload = property.reader();
      std::string name = readString(payload);
      if (Value value = argumentFrom(payload); !value.isNull())
        arguments.emplace_back(std::move(name), std::move(value));
    } catch (const Error&) {
      // As in GIMP, an argument that cannot be read keeps its default.
      continue;
    }
  }
  return arguments;
}

}  // namespace

Value describeEffect(const Effect& effect) {
  const Properties& properties = effect.properties;
  const std::optional<Value> blend = properties.has(Prop::Mode) ? blendFrom(properties) : std::nullopt;
  return Value::Object{{"operation", effect.operation},
                       {"name", effect.name},
                       {"args", argumentsOf(properties)},
                       {"opacity", std::clamp(properties.real(Prop::FloatOpacity, 1), 0.0F, 1.0F)},
                       {"mode", blend ? (*blend)["mode"] : Value("replace")},
                       {"visible", properties.word(Prop::Visible, 1) != 0},
                       {"clip", properties.word(Prop::FilterClip, 1) != 0}};
}

}  // namespace pixmill::xcf
