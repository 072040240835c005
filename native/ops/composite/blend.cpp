#include "ops/composite/blend.h"

#include <map>

#include "core/srgb_curve.h"
#include "ops/composite/formulas.h"

namespace pixmill::composite {
namespace {

std::map<std::string_view, BlendProgram>& registered() {
  static std::map<std::string_view, BlendProgram> programs;
  return programs;
}

}  // namespace

float noiseAt(uint32_t x, uint32_t y) {
  uint32_t bits = x * 0x9E3779B1U + y * 0x85EBCA77U;
  for (const uint32_t factor : {0x7FEB352DU, 0x846CA68BU}) bits = (bits ^ bits >> 15) * factor;
  return static_cast<float>(bits >> 8) / (1 << 24);
}

RegisterBlendProgram::RegisterBlendProgram(const BlendProgram& program) { registered().emplace(program.name, program); }

BlenderPtr blenderFor(const Value& blend, bool isLowest) {
  const auto program = registered().find(blend["program"].text("w3c"));
  BlenderPtr blender = program == registered().end() ? nullptr : program->second.blenderFor(blend, isLowest);
  if (blender) return blender;
  if (blend["mode"].text("") == "pass-through") return sourceOver();
  throw Error(ErrorCode::UnsupportedFeature,
              "the blend mode \"" + blend["mode"].text("") + "\" is unknown; give the layer another mode");
}

BlenderPtr sourceOver(Light light) {
  return blenderOf({.light = light, .isSourceOver = true}, [](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) paintOver(row.backdrop[i], row.layer[i].colour, row.alphaAt(i));
  });
}

BlenderPtr sourceOverWithGamma(float gamma) {
  return blenderOf({}, [gamma](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      const float alpha = row.alphaAt(i);
      if (alpha > 0) row.backdrop[i] = fadedWithGamma(row.backdrop[i], {row.layer[i].colour, 1}, alpha, gamma);
    }
  });
}

BlenderPtr dissolve() {
  return blenderOf({}, [](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      if (noiseAt(row.x + i, row.y) < row.alphaAt(i)) row.backdrop[i] = {row.layer[i].colour, 1};
    }
  });
}

void convert(std::span<Pixel> pixels, Light from, Light to) {
  if (from == to) return;
  const SrgbCurve& curve = SrgbCurve::get();
  for (Pixel& pixel : pixels) {
    for (float& value : pixel.colour) value = to == Light::Linear ? curve.toLinear(value) : curve.toEncoded(value);
  }
}

}  // namespace pixmill::composite
