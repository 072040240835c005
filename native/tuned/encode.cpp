#include "tuned/encode.h"

#include "formats/jpeg/plane_encoder.h"
#include "formats/png/encoder.h"
#include "formats/webp/plane_encoder.h"
#include "tuned/colour_model.h"

namespace pixmill::tuned {
namespace {

Size chromaStepOf(const jpeg::EncodeOptions& options) {
  const Size samples = jpeg::chromaSize({2, 2}, options.subsampling);
  return {2 / samples.width, 2 / samples.height};
}

void encodeJpeg(const Picture& picture, const Value& options, const Metadata& metadata, Target& target,
                Context& context) {
  const jpeg::EncodeOptions settings = jpeg::encodeOptionsFrom(options);
  if (picture.layout.model != Model::Rgb)
    return jpeg::encodePlanes(picture.planes, settings, metadata, target, context);
  jpeg::encodePlanes(asYCbCr(picture, chromaStepOf(settings)).planes, settings, metadata, target, context);
}

void encodePng(const Picture& picture, const Value& options, const Metadata& metadata, Target& target,
               Context& context) {
  const Plane pixels = interleaved(picture);
  png::encode(png::Pixels::of(pixels), png::Settings::from(options), metadata, target, context);
}

void encodeWebp(const Picture& picture, const Value& options, const Metadata& metadata, Target& target,
                Context& context) {
  const webp::EncodeOptions settings = webp::encodeOptionsFrom(options);
  if (picture.layout.hasAlpha || !settings.takesPlanes()) {
    return webp::encodePixels(interleaved(picture), settings, metadata, target, context);
  }
  Picture limited = picture.layout.model == Model::Rgb ? asYCbCr(picture, {2, 2}) : picture.copy();
  limitRange(limited);
  webp::encodePlanes(limited.planes, settings, metadata, target, context);
}

}  // namespace

std::vector<std::string> formatNames() { return {"jpeg", "png", "webp"}; }

std::optional<EncoderNeeds> encoderNeedsFor(const Output& output) {
  const Value& options = output.options;
  if (output.format == "jpeg") {
    return EncoderNeeds{.holdsGrey = true, .chromaStep = chromaStepOf(jpeg::encodeOptionsFrom(options))};
  }
  if (output.format == "png" && !options["palette"].flag() && !options["progressive"].flag()) {
    return EncoderNeeds{.holdsAlpha = true, .holdsGrey = true, .holds16Bits = true};
  }
  if (output.format == "webp") {
    EncoderNeeds needs{.holdsAlpha = true, .longestSide = webp::kLongestSide};
    if (webp::encodeOptionsFrom(options).takesPlanes()) needs.chromaStep = Size{2, 2};
    return needs;
  }
  return std::nullopt;
}

void encode(const Picture& picture, const Output& output, const Metadata& metadata, Target& target, Context& context) {
  if (output.format == "webp") return encodeWebp(picture, output.options, metadata, target, context);
  (output.format == "jpeg" ? encodeJpeg : encodePng)(picture, output.options, metadata, target, context);
}

}  // namespace pixmill::tuned
