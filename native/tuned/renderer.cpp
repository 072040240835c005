#include "tuned/renderer.h"

#include "tuned/overlay.h"
#include "tuned/paint.h"

namespace pixmill::tuned {
namespace {

template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Made once per batch when the node is marked for reuse, and otherwise each time.
template <typename Type>
std::shared_ptr<const Type> reused(const Node& node, const std::string& variant, BatchCache& cache,
                                   const std::function<std::shared_ptr<const Type>()>& make) {
  if (node.op != "reuse") return make();
  return cache.get<Type>("overlay " + variant + "\n" + node.args["key"].text(), node.size.area() * 4, make);
}

}  // namespace

std::shared_ptr<const Picture> Renderer::finish(const Plan& plan, std::shared_ptr<Picture> rendition,
                                                bool isShared) const {
  std::shared_ptr<Picture> picture = std::move(rendition);
  const auto replace = [&](Picture next) {
    picture = std::make_shared<Picture>(std::move(next));
    isShared = false;
  };
  const auto owned = [&]() -> Picture& {
    if (isShared) replace(picture->copy());
    return *picture;
  };
  const Overloaded apply{
      [&](const View& view) { replace(viewed(*picture, view)); },
      [&](const ToRgbStep& /*step*/) { convertToRgb(owned()); },
      [&](const ToSrgbStep& step) { step.transform->apply(owned()); },
      [&](const ExtendStep& step) { replace(extended(*picture, step.canvas, step.place, step.ink)); },
      [&](const FlattenStep& step) { flatten(owned(), step.ink); },
      [&](const OverlayStep& step) { blendOverlay(step, plan.overlayProfile.span(), owned()); }};
  for (const Step& step : plan.steps) {
    scope_.context.checkCancelled();
    std::visit(apply, step);
  }
  return picture;
}

std::shared_ptr<const Picture> Renderer::renderAlone(const Plan& plan, bool exact) const {
  auto decoded = decode(scope_.inputs.at(plan.source), {&plan.rendition, 1}, exact, scope_.context);
  return finish(plan, std::make_shared<Picture>(std::move(decoded[0])), false);
}

void Renderer::blendOverlay(const OverlayStep& step, ByteSpan profile, Picture& picture) const {
  const auto source = overlayPicture(step.node, profile);
  if (picture.layout.model == Model::Grey && source->layout.model != Model::Grey) convertToRgb(picture);
  if (step.place.intersect({0, 0, picture.size().width, picture.size().height}).empty()) return;
  const OverlayFit fit = OverlayFit::on(picture, step.place, step.opacity);
  const std::string variant = "fitted " + fit.key() + " " + std::string(textOf(profile));
  reused<Overlay>(scope_.job.nodes[step.node], variant, scope_.cache, [&] {
    return std::make_shared<const Overlay>(*source, fit);
  })->blendOnto(picture, step.place.x, step.place.y);
}

std::shared_ptr<const Picture> Renderer::overlayPicture(int node, ByteSpan profile) const {
  return reused<Picture>(scope_.job.nodes[node], "whole " + std::string(textOf(profile)), scope_.cache, [&] {
    // An overlay that is derived anew for each job goes through libvips, which keeps the reused picture beneath it.
    if (profile.empty() && scope_.job.nodes[node].op == "reuse") {
      const auto planned = planOverlay(node, scope_);
      if (const Plan* plan = std::get_if<Plan>(&planned)) return renderAlone(*plan, true);
    }
    return std::make_shared<const Picture>(generalPath_(node, profile));
  });
}

}  // namespace pixmill::tuned
