#include "engine/encode.h"

#include "core/error.h"
#include "engine/page_origin.h"
#include "formats/prepare.h"
#include "formats/registry.h"
#include "graph/output_metadata.h"
#include "picture/strips.h"
#include "strips/convert.h"
#include "strips/paint.h"

namespace pixmill {
namespace {

/// The executor has met the format's demand for sRGB and for 8 bits, where it could.
void reduceTo(const FormatInfo::Holds& holds, Flow& flow, const Output& output, Context& context) {
  const RasterInfo info = flow.strips->info();
  const bool isGrey = info.layout.model == ColourModel::Grey;
  const bool losesGrey = isGrey && !holds.grey;
  const bool losesAlpha = info.layout.hasAlpha && !holds.alpha;
  const Ink background = inkFrom(output.background);
  const bool needsColourEngine = (info.layout.model == ColourModel::Cmyk && (!holds.cmyk || losesAlpha)) ||
                                 (losesGrey && !info.profile.empty()) || (losesAlpha && !canPaint(info, background));
  const bool isTooDeep = info.layout.depth > (losesGrey || losesAlpha ? 8 : std::min(holds.depth, 16));
  if (isLibvips(*flow.strips) || needsColourEngine || isTooDeep) {
    const bool wasLibvips = isLibvips(*flow.strips);
    const VImage picture = pictureOf(std::move(flow.strips));
    // libvips lays a picture on its background in floats, which takes longer than encoding it.
    FormatInfo::Holds first = holds;
    first.alpha |= losesAlpha && !needsColourEngine && info.layout.depth == 8;
    flow.strips = stripsOf(preparedFor(first, picture, output.convertToSrgb, output.background, context), context);
    if (!wasLibvips) flow.trail.add("convert", true);
    if (first.alpha && losesAlpha) flow.advance(flattened(std::move(flow.strips), background), "flatten");
    return;
  }
  if (losesGrey) {
    flow.advance(converted(std::move(flow.strips), PixelLayout::planar(ColourModel::Rgb, info.layout.hasAlpha)), "rgb");
  }
  if (losesAlpha) flow.advance(flattened(std::move(flow.strips), background), "flatten");
}

}  // namespace

Value encode(const Output& output, Executor& executor, Inputs& inputs, const StageScope& scope, Target& target) {
  const Format* format = formatNamed(output.format);
  if (format == nullptr) throw Error(ErrorCode::UnsupportedFormat, "there is no format " + output.format);

  const auto reduced = [&](int node) {
    Flow flow = executor.picture(node, output.maxBytes > 0);
    reduceTo(format->holdsWith(output.options), flow, output, scope.context);
    return flow;
  };
  int channels = 0;
  Trail trail;
  SaveRequest request;
  request.pageCount = static_cast<int>(output.pages.size());
  request.strips = [&](int index) {
    Flow page = reduced(output.pages.at(index));
    if (index == 0) {
      channels = page.strips->layout().channels();
      trail = std::move(page.trail);
    }
    return std::move(page.strips);
  };
  request.origin = [&](int index) { return originOf(output.pages.at(index), scope.job, output, inputs); };
  request.delays = output.delays;
  request.loop = output.loop;
  request.options = output.options;
  request.background = output.background;
  request.metadata = metadataFor(scope.job, output, inputs);
  request.losses = output.losses;
  request.layers = output.layers;
  request.layerPixels = [&](int index) { return pictureOf(reduced(output.layerPixels.at(index)).strips); };

  std::shared_ptr<const Reader> original;
  if (output.metadataSource >= 0 && inputs.at(output.metadataSource).format == format) {
    original = inputs.at(output.metadataSource).reader;
  }
  request.original = original.get();
  format->save(request, target, scope.context);

  trail.add("encode " + output.format, !format->intake(output.options).readsStrips);
  Value outcome = trail.describe(output.format);
  outcome.set("channels", channels);
  return outcome;
}

}  // namespace pixmill
