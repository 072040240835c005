#include <algorithm>

#include "core/srgb_curve.h"
#include "formats/aseprite/blending.h"
#include "ops/composite/blend.h"

namespace pixmill::composite {
namespace {

aseprite::Rgba bytesOf(const Pixel& pixel) {
  const auto byte = quantised<uint8_t>;
  return {byte(pixel.colour[0]), byte(pixel.colour[1]), byte(pixel.colour[2]), byte(pixel.alpha)};
}

BlenderPtr asepriteBlender(const Value& blend, bool /*isLowest*/) {
  const auto known = std::ranges::find(aseprite::kModeNames, blend["mode"].text());
  if (known == aseprite::kModeNames.end()) return nullptr;
  return blenderOf({}, [mode = static_cast<int>(known - aseprite::kModeNames.begin())](const BlendRow& row) {
    for (size_t i = 0; i < row.backdrop.size(); i++) {
      if (row.alphaAt(i) <= 0) continue;
      const aseprite::Rgba result = aseprite::blended(mode, bytesOf(row.backdrop[i]), bytesOf(row.layer[i]),
                                                      quantised<uint8_t>(row.mask[i] * row.opacity));
      const auto share = [&](int c) { return static_cast<float>(result[c]) / 255; };
      row.backdrop[i] = {{share(0), share(1), share(2)}, share(3)};
    }
  });
}

const RegisterBlendProgram kAseprite({"aseprite", asepriteBlender});

}  // namespace
}  // namespace pixmill::composite
