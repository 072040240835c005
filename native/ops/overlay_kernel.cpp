#include "ops/overlay_kernel.h"

#include <algorithm>

#include "picture/samples.h"
#include "picture/strip_colour.h"
#include "picture/strips.h"
#include "strips/convert.h"
#include "strips/overlay.h"
#include "strips/paint.h"
#include "strips/viewing.h"

namespace pixmill {
namespace {

bool isPlain(const Value& layer) {
  const Value& blend = layer["blend"];
  return !layer["input"].isNull() && layer["mask"].isNull() && blend.members().size() == 1 &&
         blend["mode"].text("") == "normal";
}

Rect placeOf(const Value& layer, Size size) {
  return {layer["x"].integer(), layer["y"].integer(), size.width, size.height};
}
Rect wholeOf(Size size) { return {0, 0, size.width, size.height}; }

/// Bottom first, and each with the input of its own position. Empty unless all are plain, and the lowest is solid.
std::vector<const Value*> plainLayersOf(const Node& node) {
  std::vector<const Value*> layers;
  for (const Value& layer : node.args["layers"].items()) {
    if (!layer["visible"].flag(true)) continue;
    if (!isPlain(layer) || layer["input"].integer() != std::ssize(layers)) return {};
    layers.push_back(&layer);
  }
  const bool hasBase =
      !layers.empty() && node.args["colorInput"].integer(0) == 0 && (*layers[0])["opacity"].number(1) >= 1;
  return hasBase ? layers : std::vector<const Value*>();
}

Demand demand(const Node& node, Size input, const Demand& onResult) {
  const auto layers = plainLayersOf(node);
  if (layers.empty()) return {};
  const bool fillsCanvas = placeOf(*layers[0], input) == wholeOf(node.size);
  return {fillsCanvas ? onResult.chromaStep : std::nullopt, onResult.depth, onResult.endsAsSrgb};
}

bool takes(const Node& node, std::span<const Strips> inputs) {
  const auto layers = plainLayersOf(node);
  const RasterInfo& base = inputs[0]->info();
  if (layers.size() != inputs.size() || (base.layout.model == ColourModel::Grey && !base.profile.empty())) return false;
  return !placeOf(*layers[0], base.size).intersect(wholeOf(node.size)).empty() &&
         std::ranges::all_of(inputs, [](const Strips& input) { return canBeRendered(View(input->info().size)); });
}

Strips onCanvas(Strips base, const Rect& place, Size canvas, Context& context) {
  const Rect shown = place.intersect(wholeOf(canvas));
  if (shown != place) {
    Rendition part{View(place.size())};
    part.view.crop({shown.x - place.x, shown.y - place.y, shown.width, shown.height});
    base = stripsOf(std::move(rendered(std::move(base), {&part, 1}, context)[0]));
  }
  return shown.size() == canvas ? std::move(base) : extended(std::move(base), canvas, shown, {0, 0, 0, 0});
}

/// Whether it is grey once it is converted to the picture's profile.
bool staysGrey(const RasterInfo& overlay) {
  return overlay.layout.model == ColourModel::Grey && overlay.profile.empty();
}

/// Made once per batch when the input is marked for reuse, and otherwise each time.
std::shared_ptr<const Overlay> fitted(Strips source, const Node& input, const OverlayFit& fit,
                                      const SharedBytes& profile, const StageScope& scope) {
  const auto make = [&] {
    Strips converted = inProfile(std::move(source), profile, scope.cache, scope.context);
    if (converted->layout().depth > 16) {
      converted = stripsOf(withDepth(pictureOf(std::move(converted)), 8), scope.context);
    }
    return std::make_shared<const Overlay>(std::move(converted), fit, scope.context);
  };
  if (input.op != "reuse") return make();
  const std::string key = "overlay " + fit.key() + " " + std::string(textOf(profile.span())) + input.args["key"].text();
  return scope.cache.get<Overlay>(key, input.size.area() * 4, make);
}

Strips stage(const Node& node, std::vector<Strips> inputs, const StageScope& scope) {
  const auto layers = plainLayersOf(node);
  const Rect basePlace = placeOf(*layers[0], inputs[0]->info().size);
  Strips picture = onCanvas(planar(std::move(inputs[0])), basePlace, node.size, scope.context);
  for (size_t index = 1; index < layers.size(); index++) {
    const PixelLayout layout = picture->layout();
    const bool needsRgb = layout.model == ColourModel::Grey ? !staysGrey(inputs[index]->info()) : layout.hasAlpha;
    if (needsRgb) picture = converted(std::move(picture), PixelLayout::planar(ColourModel::Rgb, layout.hasAlpha));
    const Rect place = placeOf(*layers[index], inputs[index]->info().size);
    if (place.intersect(wholeOf(node.size)).empty()) continue;
    const double opacity = std::clamp((*layers[index])["opacity"].number(1), 0.0, 1.0);
    auto overlay = fitted(std::move(inputs[index]), scope.job.nodes[node.inputs[index]],
                          OverlayFit::on(picture->info(), place, opacity), picture->info().profile, scope);
    picture = Overlay::blended(std::move(overlay), std::move(picture), place.x, place.y);
  }
  return picture;
}

}  // namespace

RowKernel overlayKernel() { return {demand, takes, stage}; }

}  // namespace pixmill
