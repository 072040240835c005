#include "tuned/decode.h"

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/thread_pool.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/plane_decoder.h"
#include "formats/png/png_file.h"
#include "formats/webp/plane_decoder.h"
#include "kernels/interleave.h"
#include "tuned/colour_model.h"
#include "tuned/row_relay.h"

namespace pixmill::tuned {
namespace {

using Resizers = std::vector<std::unique_ptr<Resizer>>;

bool areDone(const Resizers& resizers) {
  return std::ranges::all_of(resizers, [](const auto& resizer) { return resizer->isDone(); });
}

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

Size stepOf(const Rendition& rendition, int plane) { return plane == 0 ? kFullChroma : rendition.chromaStep; }

/// A reduced decode is a box filter, which blurs and aliases. Lanczos hides that when it is left this much to do.
constexpr double kLeastLumaRatio = 1.3;
constexpr double kLeastChromaRatio = 1.0;

int shrinkFor(const jpeg::Frame& frame, int plane, std::span<const Rendition> renditions) {
  const Size mcu = frame.mcuSize();
  const double stepX = 1.0 * mcu.width / (frame.components[plane].across * jpeg::kBlockSide);
  const double stepY = 1.0 * mcu.height / (frame.components[plane].down * jpeg::kBlockSide);
  const double leastRatio = frame.colours == jpeg::Colours::YCbCr && plane > 0 ? kLeastChromaRatio : kLeastLumaRatio;
  int shrink = jpeg::kBlockSide;
  for (const Rendition& rendition : renditions) {
    const Resampling full = rendition.view.resampling(stepX, stepY, stepOf(rendition, plane));
    while (shrink > 1 && std::min(full.x.ratio(), full.y.ratio()) < shrink * leastRatio) shrink /= 2;
  }
  return shrink;
}

void decodeJpeg(const Input& input, const jpeg::Frame& frame, std::span<const Rendition> renditions, bool exact,
                std::span<Picture> pictures, Context& context) {
  const int planes = static_cast<int>(frame.components.size());
  jpeg::PlaneRequest request{.region = reachOf(renditions)};
  for (int plane = 0; plane < planes && !exact; plane++) request.shrink[plane] = shrinkFor(frame, plane, renditions);
  jpeg::PlaneDecoder decoder(input.source, frame, request, context);

  std::vector<Resizers> resizers(planes);
  for (int plane = 0; plane < planes; plane++) {
    const jpeg::PlaneLayout& layout = decoder.layout(plane);
    for (size_t i = 0; i < renditions.size(); i++) {
      const Resampling resampling =
          renditions[i].view.resampling(layout.xStep, layout.yStep, stepOf(renditions[i], plane));
      resizers[plane].push_back(Resizer::create(resampling, {&pictures[i].planes[plane], 1}, false));
    }
  }
  const auto decodeStrip = [&](const RowHandler& handle) {
    const jpeg::Strip* strip = decoder.next();
    for (int plane = 0; strip != nullptr && plane < planes; plane++) {
      const jpeg::PlaneRows& rows = (*strip)[plane];
      const size_t width = decoder.layout(plane).size.width;
      for (int y = rows.first; y < rows.first + rows.count; y++) handle(plane, y, {rows.row(y), width});
    }
    return strip != nullptr;
  };
  relayRows(decodeStrip, [&](int plane, int y, ByteSpan row) {
    const uint8_t* samples = row.data();
    for (const auto& resizer : resizers[plane]) resizer->push(y, &samples);
  });
  if (!std::ranges::all_of(resizers, areDone)) throw Error(ErrorCode::Internal, "a resize was left short of rows");
}

void decodePng(const png::PngFile& file, std::span<const Rendition> renditions, std::span<Picture> pictures,
               Context& context) {
  png::RowReader reader(file, context);
  const FrameLayout& layout = reader.layout();
  Resizers resizers;
  for (size_t i = 0; i < renditions.size(); i++) {
    resizers.push_back(
        Resizer::create(renditions[i].view.resampling(1, 1, kFullChroma), pictures[i].planes, layout.hasAlpha));
  }
  const Rect reach = reachOf(renditions);
  int nextRow = 0;
  const auto decodeRows = [&](const RowHandler& handle) {
    const int end = std::min(nextRow + 32, reach.y + reach.height);
    for (; nextRow < end; nextRow++) {
      const uint8_t* row = reader.next();
      if (nextRow >= reach.y) handle(0, nextRow, {row, layout.rowBytes()});
    }
    return nextRow < reach.y + reach.height;
  };

  const auto& interleave = kernels<InterleaveKernels>();
  const int width = layout.size.width;
  Buffer narrowed(layout.depth == 16 ? layout.rowBytes() / 2 : 0);
  Plane split({width, 4});
  const std::array rows{split.row(0), split.row(1), split.row(2), split.row(3)};
  relayRows(decodeRows, [&](int /*plane*/, int y, ByteSpan row) {
    if (layout.depth == 16) interleave.narrow(row.data(), narrowed.size(), narrowed.data());
    interleave.split(layout.depth == 16 ? narrowed.data() : row.data(), layout.channels(), width, rows.data());
    for (const auto& resizer : resizers) resizer->push(y, rows.data());
  });
  if (!areDone(resizers)) throw Error(ErrorCode::Internal, "a resize was left short of rows");
}

bool isPlanarWebp(const Input& input) {
  return input.format->info().name == "webp" && !input.header().hasAlpha && webp::isStoredAsPlanes(input.source);
}

void decodeWebp(const Input& input, std::span<const Rendition> renditions, bool exact, std::span<Picture> pictures) {
  const bool showsBlocks = std::ranges::any_of(renditions, [](const Rendition& rendition) {
    const Resampling full = rendition.view.resampling(1, 1, kFullChroma);
    return std::min(full.x.ratio(), full.y.ratio()) < 2;
  });
  const auto planes = webp::decodePlanes(input.source, input.header().size, exact || showsBlocks);
  for (size_t i = 0; i < renditions.size(); i++) {
    parallelFor(3, [&](int plane) {
      const double step = plane == 0 ? 1 : 2;
      resample({&planes[plane], 1}, renditions[i].view.resampling(step, step, stepOf(renditions[i], plane)),
               {&pictures[i].planes[plane], 1}, false);
    });
    widenRange(pictures[i]);
  }
}

}  // namespace

std::optional<Layout> decodedLayoutOf(const Input& input) {
  if (isPlanarWebp(input)) return Layout{Model::YCbCr};
  if (const jpeg::Frame* frame = jpeg::frameOf(*input.reader)) {
    if (frame->colours == jpeg::Colours::Grey) return Layout{Model::Grey};
    if (frame->colours == jpeg::Colours::YCbCr) return Layout{Model::YCbCr};
    if (frame->colours == jpeg::Colours::Rgb) return Layout{Model::Rgb};
  }
  const png::PngFile* file = png::pngFileOf(*input.reader);
  if (file == nullptr || file->isAnimated()) return std::nullopt;
  const FrameLayout layout = file->description().format().decodedLayout(input.header().size);
  return Layout{layout.model == ColourModel::Grey ? Model::Grey : Model::Rgb, layout.hasAlpha};
}

std::vector<Picture> decode(const Input& input, std::span<const Rendition> renditions, bool exact, Context& context) {
  const Layout decoded = decodedLayoutOf(input).value_or(Layout{});
  std::vector<Picture> pictures;
  for (const Rendition& rendition : renditions) {
    pictures.push_back(rendition.view.unturnedPicture({decoded.model, decoded.hasAlpha, rendition.chromaStep}));
  }
  if (const jpeg::Frame* frame = jpeg::frameOf(*input.reader)) {
    decodeJpeg(input, *frame, renditions, exact, pictures, context);
  } else if (const png::PngFile* file = png::pngFileOf(*input.reader)) {
    decodePng(*file, renditions, pictures, context);
  } else {
    decodeWebp(input, renditions, exact, pictures);
  }
  for (size_t i = 0; i < pictures.size(); i++) pictures[i] = renditions[i].view.turned(std::move(pictures[i]));
  return pictures;
}

}  // namespace pixmill::tuned
