#include "strips/convert.h"

#include <cstring>

#include "core/error.h"
#include "kernels/interleave.h"
#include "strips/stage.h"
#include "strips/viewing.h"
#include "strips/ycbcr.h"

namespace pixmill {
namespace {

Strips narrowed(Strips source) {
  const RasterInfo info = source->info();
  PixelLayout layout = info.layout;
  layout.depth = 8;
  return mapped(std::move(source), layout, [info, layout](const Strip& in, StripBuffer& out) {
    for (int plane = 0; plane < layout.planes(); plane++) {
      const size_t count = layout.rowBytes(info.planeSize(plane).width);
      for (int y = in[plane].first; y < in[plane].end(); y++) {
        kernels<InterleaveKernels>().narrow(in[plane].row(y), count, out.row(plane, y));
      }
    }
  });
}

/// From interleaved pixels to planes, or back.
Strips rearranged(Strips source) {
  const int width = source->info().size.width;
  PixelLayout layout = source->layout();
  layout.isPlanar = !layout.isPlanar;
  const int channels = layout.channels();
  return mapped(std::move(source), layout, [=](const Strip& in, StripBuffer& out) {
    if (channels == 1) return out.pass(0, in[0]);
    for (int y = in[0].first; y < in[0].end(); y++) {
      if (layout.isPlanar) {
        std::array<uint8_t*, kMostPlanes> rows{};
        for (int plane = 0; plane < channels; plane++) rows[plane] = out.row(plane, y);
        kernels<InterleaveKernels>().split(in[0].row(y), channels, width, rows.data());
      } else {
        kernels<InterleaveKernels>().merge(rowsAt(in, y, channels).data(), channels, width, out.row(0, y));
      }
    }
  });
}

Strips greyAsRgb(Strips source) {
  const bool hasAlpha = source->layout().hasAlpha;
  Strips rgb =
      mapped(std::move(source), PixelLayout::planar(ColourModel::Rgb, hasAlpha), [](const Strip& in, StripBuffer& out) {
        for (int plane = 0; plane < kMostPlanes; plane++) out.pass(plane, in[plane / 3]);
      });
  rgb->setProfile({});
  return rgb;
}

Strips withOpaqueAlpha(Strips source) {
  const int width = source->info().size.width;
  PixelLayout layout = source->layout();
  const int alpha = layout.planes();
  layout.hasAlpha = true;
  return mapped(std::move(source), layout, [=](const Strip& in, StripBuffer& out) {
    for (int plane = 0; plane < alpha; plane++) out.pass(plane, in[plane]);
    for (int y = in[0].first; y < in[0].end(); y++) std::memset(out.row(alpha, y), 255, width);
  });
}

/// Planes of 8 bits, in the model and with the chroma of `layout`.
Strips inModelOf(const PixelLayout& layout, Strips source) {
  if (source->layout().model == ColourModel::YCbCr) {
    const bool isAlike = layout.model == ColourModel::YCbCr && source->layout().matrix == layout.matrix &&
                         source->layout().chromaStep == layout.chromaStep;
    if (isAlike) return inRange(std::move(source), layout.range);
    if (source->layout().chromaStep != kFullChroma) source = withFullChroma(std::move(source));
    source = yCbCrAsRgb(std::move(source));
  }
  if (source->layout().model == ColourModel::Grey && layout.model != ColourModel::Grey) {
    source = greyAsRgb(std::move(source));
  }
  const bool becomesYCbCr = layout.model == ColourModel::YCbCr && source->layout().model == ColourModel::Rgb;
  return becomesYCbCr ? rgbAsYCbCr(std::move(source), layout) : std::move(source);
}

}  // namespace

Strips converted(Strips source, const PixelLayout& layout) {
  if (source->layout().depth == 16 && layout.depth == 8) source = narrowed(std::move(source));
  if (source->layout() != layout && source->layout().depth == 8 && source->layout().channels() <= kMostPlanes) {
    if (!source->layout().isPlanar) source = rearranged(std::move(source));
    source = inModelOf(layout, std::move(source));
    if (layout.hasAlpha && !source->layout().hasAlpha) source = withOpaqueAlpha(std::move(source));
    if (!layout.isPlanar) source = rearranged(std::move(source));
  }
  if (source->layout() != layout) throw Error(ErrorCode::Internal, "there is no conversion between two pixel layouts");
  return source;
}

Strips interleaved(Strips source) {
  const PixelLayout from = source->layout();
  const ColourModel model = from.model == ColourModel::YCbCr ? ColourModel::Rgb : from.model;
  return converted(std::move(source), {model, from.hasAlpha, from.isPlanar ? 8 : from.depth});
}

Strips planar(Strips source) {
  const PixelLayout from = source->layout();
  return converted(std::move(source), {from.model, from.hasAlpha, 8, true, from.chromaStep});
}

}  // namespace pixmill
