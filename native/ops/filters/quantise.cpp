#include <cstring>

#include "formats/palette/ditherer.h"
#include "formats/palette/quantiser.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

/// Every mix of `levels` even steps of red, green and blue; or with `isGrey`, only those in which they are equal.
palette::Colours evenPalette(int levels, bool isGrey) {
  palette::Colours colours;
  for (int index = 0; index < levels * levels * levels; index++) {
    const auto level = [&](int place) { return static_cast<uint8_t>(index / place % levels * 255 / (levels - 1)); };
    const std::array<uint8_t, 4> bytes{level(1), level(levels), level(levels * levels), 255};
    if (!isGrey || (bytes[0] == bytes[1] && bytes[1] == bytes[2])) colours.push_back(std::bit_cast<PackedRgba>(bytes));
  }
  return colours;
}

palette::Colours paletteFor(const RgbaView& pixels, const Value& args, bool hasClear, Context& context) {
  const std::string& kind = args["palette"].text();
  if (kind != "generate") {
    palette::Colours colours = kind == "web" ? evenPalette(6, false) : evenPalette(2, true);
    if (hasClear) colours.insert(colours.begin(), 0);
    return colours;
  }
  const palette::Settings settings{.colours = std::min(256, args["colors"].integer() + (hasClear ? 1 : 0)),
                                   .dither = args["dither"].flag() ? 1.0 : 0.0};
  if (auto own = palette::coloursIn(pixels, settings.colours)) return *own;
  return palette::choosePalette(palette::histogramOf(pixels, settings.histogramBins(), context), settings, context);
}

/// To at most `colors` opaque colours of a `palette` that is "generate", "web" or "mono", and transparency.
VImage quantise(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = withDepth(editableInColour(inputs.at(0), context), 8);
  const SharedBytes stored = samplesOf(withAlpha(picture), context);
  Buffer samples(stored.size());
  bool hasClear = false;
  for (size_t at = 0; at < stored.size(); at += 4) {
    const bool shows = stored.data()[at + 3] > 127;
    hasClear |= !shows;
    for (size_t band = 0; band < 4; band++)
      samples.data()[at + band] = !shows ? 0 : band == 3 ? 255 : stored.data()[at + band];
  }
  const RgbaView pixels{samples.data(), static_cast<size_t>(node.size.width) * 4, node.size};
  const palette::ColourMap map(paletteFor(pixels, node.args, hasClear, context));
  // The error given is large, so that no detail counts as hiding its own bands.
  const Plane indices = palette::indicesOf(pixels, map, {node.args["dither"].flag() ? 1.0 : 0.0, 255}, context);
  uint8_t* out = samples.data();
  for (int y = 0; y < node.size.height; y++) {
    for (int x = 0; x < node.size.width; x++, out += 4) std::memcpy(out, &map.colours()[indices.row(y)[x]], 4);
  }
  const VImage result = pictureFrom(SharedBytes(std::move(samples)), node.size, 4, VIPS_FORMAT_UCHAR);
  return withBlob(hasAlpha(picture) ? result : withoutAlpha(result), VIPS_META_ICC_NAME, profileOf(picture).span());
}

const RegisterOperation kQuantise({"quantise", "palette colors dither", OperationKind::Whole, quantise});

}  // namespace
}  // namespace pixmill::filters
