#include "strips/viewing.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"
#include "core/thread_pool.h"
#include "kernels/planar.h"
#include "strips/convert.h"
#include "strips/relay.h"

namespace pixmill {
namespace {

Plane turned(const Plane& plane, const Turn& turn) {
  const auto& planar = kernels<PlanarKernels>();
  const Size size = plane.size();
  Plane result(turn.applyTo(size));
  const uint8_t* first = plane.row(turn.flipsY ? size.height - 1 : 0);
  const ptrdiff_t stride = static_cast<ptrdiff_t>(plane.stride()) * (turn.flipsY ? -1 : 1);
  if (turn.transposes) {
    const ptrdiff_t resultStride = static_cast<ptrdiff_t>(result.stride()) * (turn.flipsX ? -1 : 1);
    planar.transpose(first, stride, size, result.row(turn.flipsX ? size.width - 1 : 0), resultStride);
    return result;
  }
  for (int y = 0; y < size.height; y++) {
    if (turn.flipsX) {
      planar.mirror(first + y * stride, size.width, result.row(y));
    } else {
      std::memcpy(result.row(y), first + y * stride, size.width);
    }
  }
  return result;
}

/// One resizer, and the planes of the source that it reads.
struct Pass {
  std::unique_ptr<Resizer> resizer;
  int firstPlane;
  int planes;

  void take(const Strip& strip, const Context& context) const {
    std::array<const uint8_t*, kMostPlanes> rows{};
    for (int y = strip[firstPlane].first; y < strip[firstPlane].end(); y++) {
      context.checkCancelled();
      for (int plane = 0; plane < planes; plane++) rows[plane] = strip[firstPlane + plane].row(y);
      resizer->push(y, rows.data());
    }
  }
};

/// Colour is weighted by alpha, so all planes must then lie on one grid.
Strips resizable(Strips source) {
  PixelLayout layout = source->layout();
  if (layout.model == ColourModel::YCbCr && layout.hasAlpha) layout = PixelLayout::planar(ColourModel::Rgb, true);
  layout.depth = 8;
  layout.isPlanar = true;
  return converted(std::move(source), layout);
}

std::vector<Raster> resampled(StripSource& source, std::span<const Rendition> renditions, bool weighsByAlpha,
                              Context& context) {
  const int planes = source.layout().planes();
  // Planes that go together share the weights of their filter.
  const bool areAlike = source.layout().model != ColourModel::YCbCr && source.isOnGridOfLayout();
  const int together = areAlike ? planes : 1;
  std::vector<RasterInfo> infos;
  std::vector<std::vector<Plane>> results(renditions.size());
  std::vector<Pass> passes;
  for (const auto& [view, chromaStep] : renditions) {
    std::vector<Plane>& result = results[infos.size()];
    RasterInfo& info = infos.emplace_back(source.info());
    info.size = view.size();
    if (info.layout.model == ColourModel::YCbCr) info.layout.chromaStep = chromaStep;
    for (int plane = 0; plane < planes; plane++) result.emplace_back(view.turning().applyTo(info.planeSize(plane)));
    for (int first = 0; first < planes; first += together) {
      const Resampling resampling = view.resampling(source.gridOf(first), info.layout.stepOf(first));
      passes.push_back(
          {Resizer::create(resampling, std::span(result).subspan(first, together), weighsByAlpha), first, together});
    }
  }

  const Rect reach = reachOf(renditions);
  relay(source, reach.y + reach.height, [&](const Strip& strip) {
    constexpr int kRowsWorthAThread = 128;
    const auto feed = [&](int pass) { passes[pass].take(strip, context); };
    if (strip[0].count >= kRowsWorthAThread) return parallelFor(static_cast<int>(passes.size()), feed);
    for (int pass = 0; pass < std::ssize(passes); pass++) feed(pass);
  });
  if (!std::ranges::all_of(passes, [](const Pass& pass) { return pass.resizer->isDone(); })) {
    throw Error(ErrorCode::Internal, "a resize was left short of rows");
  }

  std::vector<Raster> rasters;
  for (size_t index = 0; index < renditions.size(); index++) {
    const Turn& turn = renditions[index].view.turning();
    for (Plane& plane : results[index]) {
      if (turn != Turn{}) plane = turned(plane, turn);
    }
    rasters.emplace_back(std::move(infos[index]), std::move(results[index]));
  }
  return rasters;
}

}  // namespace

Rect reachOf(std::span<const Rendition> renditions) {
  Rect all = renditions[0].view.reach();
  for (const Rendition& rendition : renditions) {
    const Rect one = rendition.view.reach();
    const int left = std::min(all.x, one.x);
    const int top = std::min(all.y, one.y);
    all = {left, top, std::max(all.x + all.width, one.x + one.width) - left,
           std::max(all.y + all.height, one.y + one.height) - top};
  }
  return all;
}

bool canBeRendered(const View& view) {
  constexpr int64_t kMostPixels = 64'000'000;
  // A resize holds weights and rows in proportion to the sides, however few pixels there are.
  constexpr int kLongestSide = 65535;
  const auto [width, height] = view.size();
  return view.size().area() <= kMostPixels &&
         std::max({width, height, view.sourceSize().width, view.sourceSize().height}) <= kLongestSide;
}

std::vector<Raster> rendered(Strips source, std::span<const Rendition> renditions, Context& context) {
  source = resizable(std::move(source));
  return resampled(*source, renditions, source->layout().hasAlpha, context);
}

Strips withFullChroma(Strips source) {
  // The source answers a cancellation by itself.
  Context context;
  const Rendition whole{View(source->info().size)};
  return stripsOf(std::move(resampled(*source, {&whole, 1}, false, context)[0]));
}

}  // namespace pixmill
