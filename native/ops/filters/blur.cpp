// Filters that average neighbouring pixels. All weight colour by alpha, and carry the edge pixels on outwards.
#include "ops/composite/lab.h"
#include "ops/filters/pixel_rows.h"
#include "ops/filters/separable.h"
#include "ops/operation.h"
#include "picture/samples.h"
#include "strips/convert.h"
#include "strips/gaussian.h"

namespace pixmill::filters {
namespace {

/// A wide blur is made on a smaller picture, so that its cost does not grow with `sigma`.
VImage gaussian(const VImage& samples, double sigmaX, double sigmaY, Context& context) {
  const auto stepFor = [](double sigma) { return std::max(1, static_cast<int>(sigma / 4)); };
  const int stepX = stepFor(sigmaX);
  const int stepY = stepFor(sigmaY);
  if (stepX == 1 && stepY == 1) return separable(samples, gaussianWeights(sigmaX), gaussianWeights(sigmaY));

  // One more block on each side holds the edge pixels alone, which is what the blur must carry on.
  const int columns = (samples.width() + stepX - 1) / stepX + 2;
  const int rows = (samples.height() + stepY - 1) / stepY + 2;
  const VImage padded =
      samples.embed(stepX, stepY, columns * stepX, rows * stepY, VImage::option()->set("extend", VIPS_EXTEND_COPY));
  // Shrinking and enlarging blur too, by a variance of a quarter of a block squared.
  const auto weightsFor = [](double sigma, int step) {
    return gaussianWeights(step == 1 ? sigma : std::sqrt(sigma * sigma / (step * step) - 0.25));
  };
  const VImage small = inMemory(padded.shrinkh(stepX).shrinkv(stepY), context);
  return inMemory(separable(small, weightsFor(sigmaX, stepX), weightsFor(sigmaY, stepY)), context)
      .affine({1.0 * stepX, 0, 0, 1.0 * stepY}, VImage::option()
                                                    ->set("odx", -(stepX + 1) / 2.0)
                                                    ->set("ody", -(stepY + 1) / 2.0)
                                                    ->set("oarea", std::vector{0, 0, samples.width(), samples.height()})
                                                    ->set("extend", VIPS_EXTEND_COPY)
                                                    ->set("premultiplied", true));
}

VImage blur(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = editable(inputs.at(0), context);
  const Light light = lightOf(node.args);
  const VImage blurred = gaussian(weighted(picture, light), node.args["x"].number(), node.args["y"].number(), context);
  return unweighted(blurred, light, picture);
}

VImage boxBlur(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = editable(inputs.at(0), context);
  const std::vector<double> box(2 * node.args["radius"].integer() + 1, 1);
  return unweighted(separable(weighted(picture, Light::Linear), box, box), Light::Linear, picture);
}

/// Adds `amount` of the difference from a blurred copy, where that difference reaches `threshold`. Alpha stays.
VImage sharpen(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = editable(inputs.at(0), context);
  const Light light = lightOf(node.args);
  const double sigma = node.args["sigma"].number();
  const double threshold = node.args["threshold"].number();
  const VImage samples = weighted(picture, light);
  const VImage blurred = gaussian(samples, sigma, sigma, context);

  const int last = picture.bands() - 1;
  // At each pixel's own alpha, so that transparent neighbours neither darken nor lighten an edge. 0 / 0 gives 0.
  VImage detail =
      hasAlpha(picture) ? withoutAlpha(samples - blurred * (samples[last] / blurred[last])) : samples - blurred;
  if (threshold > 0) {
    const Rgb& weights = composite::kToXyz[1];
    const VImage level =
        isGrey(picture) ? detail : (detail * std::vector<double>(weights.begin(), weights.end())).bandmean() * 3;
    detail *= gaussian((level.abs() * 2 >= threshold) / 255, 1, 1, context);
  }
  detail *= node.args["amount"].number();
  return unweighted(samples + (hasAlpha(picture) ? detail.bandjoin_const({0}) : detail), light, picture);
}

/// Both filters are linear, and so come to the same in Y, Cb and Cr as in red, green and blue.
Demand demand(const Node& node, Size /*input*/, const Demand& onResult) {
  const bool isLinear = lightOf(node.args) == Light::Encoded && node.args["threshold"].number(0) == 0;
  return {isLinear ? onResult.chromaStep : std::nullopt};
}

bool canStreamBlur(const Node& node, std::span<const Strips> /*inputs*/) {
  return lightOf(node.args) == Light::Encoded &&
         std::max(node.args["x"].number(), node.args["y"].number()) <= kWidestStreamedSigma;
}

Strips blurStage(const Node& node, std::vector<Strips> inputs, const StageScope& /*scope*/) {
  return blurred(planar(std::move(inputs[0])), node.args["x"].number(), node.args["y"].number());
}

bool canStreamSharpen(const Node& node, std::span<const Strips> inputs) {
  return lightOf(node.args) == Light::Encoded && node.args["threshold"].number() == 0 &&
         !inputs[0]->layout().hasAlpha && node.args["sigma"].number() <= kWidestStreamedSigma &&
         std::abs(node.args["amount"].number()) <= kMostStreamedAmount;
}

Strips sharpenStage(const Node& node, std::vector<Strips> inputs, const StageScope& /*scope*/) {
  return sharpened(planar(std::move(inputs[0])), node.args["sigma"].number(), node.args["amount"].number());
}

const RegisterOperation kBlur({.name = "blur",
                               .arguments = "x y linear",
                               .kind = OperationKind::Radius,
                               .apply = blur,
                               .kernel = {demand, canStreamBlur, blurStage}});
const RegisterOperation kSharpen({.name = "sharpen",
                                  .arguments = "sigma amount threshold linear",
                                  .kind = OperationKind::Radius,
                                  .apply = sharpen,
                                  .kernel = {demand, canStreamSharpen, sharpenStage}});
const RegisterOperation kBoxBlur({"box-blur", "radius", OperationKind::Radius, boxBlur});

}  // namespace
}  // namespace pixmill::filters
