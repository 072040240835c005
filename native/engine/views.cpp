#include "engine/views.h"

#include <algorithm>

#include "metadata/icc.h"
#include "ops/resize.h"
#include "picture/orientation.h"
#include "picture/strips.h"
#include "strips/viewing.h"

namespace pixmill {
namespace {

Size largerOf(Size a, Size b) { return {std::max(a.width, b.width), std::max(a.height, b.height)}; }

/// A conversion to sRGB needs RGB.
std::optional<Size> chromaStepFor(const Demand& demand, const SharedBytes& profile) {
  const bool isConverted = demand.chromaStep && demand.endsAsSrgb && !profile.empty() && !isSrgbProfile(profile.span());
  return isConverted ? std::nullopt : demand.chromaStep;
}

std::vector<Rendition> renditionsOf(std::span<const WantedView> views, const SharedBytes& profile) {
  std::vector<Rendition> renditions;
  for (const auto& [view, demand] : views) {
    renditions.push_back({view, chromaStepFor(demand, profile).value_or(kFullChroma)});
  }
  return renditions;
}

bool leavesAsItIs(const WantedView& wanted, const StripSource& source) {
  const PixelLayout& layout = source.layout();
  return wanted.view.keepsAllPixels() && wanted.view.turning() == Turn{} && source.isOnGridOfLayout() &&
         (layout.model != ColourModel::YCbCr ||
          layout.chromaStep == chromaStepFor(wanted.demand, source.info().profile));
}

bool suitsKernels(std::span<const WantedView> views, const StripSource& source) {
  const PixelLayout& layout = source.layout();
  const auto fits = [&](const WantedView& wanted) {
    return canBeRendered(wanted.view) && (layout.depth == 8 || mayBeNarrowed(source.info(), wanted.demand));
  };
  // libvips crops for nothing, and computes only what is left.
  const bool gains = !isLibvips(source) || std::ranges::any_of(views, &View::isResized, &WantedView::view);
  return gains && layout.channels() <= kMostPlanes && std::ranges::all_of(views, fits);
}

VImage part(const VImage& picture, const Rect& area) {
  return area.size() == sizeOf(picture) ? picture : picture.crop(area.x, area.y, area.width, area.height);
}

VImage viewedThroughLibvips(const VImage& picture, const View& view, Context& context) {
  const VImage whole = resized(part(picture, view.window()), view.resizedWindow(), view.filter());
  return reoriented(part(whole, view.shownPart()), view.turning().exif(), context);
}

/// Spares libvips the pixels that no view reaches.
Strips trimmedToReach(Strips source, std::span<Rendition> renditions, Context& context) {
  const Rect reach = reachOf(renditions);
  if (!isLibvips(*source) || reach.size() == source->info().size) return source;
  for (Rendition& rendition : renditions) rendition.view = rendition.view.ofPart(reach);
  return stripsOf(part(pictureOf(std::move(source)), reach), context);
}

std::string nameOf(const View& view) {
  std::string name;
  const auto add = [&](bool applies, const char* word) {
    name += applies ? (name.empty() ? "" : "+") + std::string(word) : "";
  };
  add(view.hidesPixels() || view.shownPart().size() != view.resizedWindow(), "crop");
  add(view.isResized(), "resize");
  add(view.turning() != Turn{}, "turn");
  return name.empty() ? "copy" : name;
}

}  // namespace

bool mayBeNarrowed(const RasterInfo& picture, const Demand& demand) {
  if (picture.layout.depth != 16 || demand.depth > 8) return false;
  if (picture.profile.empty() || !demand.endsAsSrgb) return true;
  // In linear light, 8 bits would leave bands in the shadows once they are converted.
  const auto matrix = readMatrixProfile(picture.profile.span());
  return matrix && matrix->curves[1][128] < 0.35F;
}

LoadRequest requestFor(std::span<const WantedView> views, const Header& header, bool exact) {
  const std::vector<Rendition> renditions = renditionsOf(views, header.metadata.icc);
  LoadRequest request;
  // A reduced sample would bring back what a crop has cut off.
  const auto allowsReduction = [](const View& view) { return view.isResized() && !view.hidesPixels(); };
  if ((!exact || header.vector) && std::ranges::all_of(views, allowsReduction, &WantedView::view)) {
    for (const auto& [view, chromaStep] : renditions) {
      request.wanted = largerOf(request.wanted, view.resizedWindow());
      const Size chroma = samplesFor(view.resizedWindow(), view.turning().applyTo(chromaStep));
      request.wantedChroma = largerOf(request.wantedChroma, chroma);
    }
  }
  // At its own size, a picture that goes on as RGB gets the very pixels that its format defines.
  request.takesPlanes = std::ranges::all_of(views, [&](const WantedView& wanted) {
    return canBeRendered(wanted.view) && (wanted.view.isResized() || chromaStepFor(wanted.demand, header.metadata.icc));
  });
  request.mayReduceBoldly = request.takesPlanes && !request.wanted.empty();
  if (request.takesPlanes) request.region = reachOf(renditions);
  return request;
}

std::vector<Flow> viewsOf(Flow source, std::vector<WantedView> views, bool usesKernels, Context& context) {
  const RasterInfo info = source.strips->info();
  for (WantedView& wanted : views) {
    if (wanted.view.sourceSize() != info.size) wanted.view = wanted.view.ofScaled(info.size);
  }
  std::vector<Flow> flows;
  if (views.size() == 1 && leavesAsItIs(views[0], *source.strips)) {
    flows.push_back(std::move(source));
    return flows;
  }
  const auto add = [&](Strips result) {
    const View& view = views[flows.size()].view;
    flows.emplace_back(Flow{nullptr, source.trail}).advance(std::move(result), nameOf(view));
  };
  if (usesKernels && suitsKernels(views, *source.strips)) {
    std::vector<Rendition> renditions = renditionsOf(views, info.profile);
    Strips reached = trimmedToReach(std::move(source.strips), renditions, context);
    for (Raster& raster : rendered(std::move(reached), renditions, context)) add(stripsOf(std::move(raster)));
    return flows;
  }
  VImage picture = pictureOf(std::move(source.strips));
  if (views.size() > 1) picture = inMemory(picture, context);
  for (const WantedView& wanted : views) add(stripsOf(viewedThroughLibvips(picture, wanted.view, context), context));
  return flows;
}

}  // namespace pixmill
