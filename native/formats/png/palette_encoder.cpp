#include "formats/png/palette_encoder.h"

#include <bit>
#include <memory>

#include "formats/palette/ditherer.h"
#include "formats/palette/quantiser.h"
#include "formats/png/file_writer.h"

namespace pixmill::png {

void encodeWithPalette(const RgbaView& pixels, const Value& options, const Settings& stored, const Metadata& metadata,
                       Target& target, Context& context) {
  const palette::Settings settings{.colours = std::clamp(options["colors"].integer(256), 2, 256),
                                   .allowedError = 100 - options["quality"].number(100),
                                   .dither = options["dither"].number(1)};
  std::unique_ptr<palette::ColourMap> map;
  double error = 0;
  if (auto own = settings.allowedError == 0 ? palette::coloursIn(pixels, settings.colours) : std::nullopt) {
    palette::sortPalette(*own);
    palette::ColourSet source;
    for (const Rgba& entry : stored.sourcePalette) source.add(palette::visiblePart(std::bit_cast<PackedRgba>(entry)));
    const auto isInSource = [&](PackedRgba colour) { return source.indexOf(colour) >= 0; };
    if (std::ssize(source.colours()) <= settings.colours && std::ranges::all_of(*own, isInSource))
      own = source.colours();
    map = std::make_unique<palette::ColourMap>(*own);
  } else {
    const palette::Histogram histogram = palette::histogramOf(pixels, settings.histogramBins(), context);
    map = std::make_unique<palette::ColourMap>(palette::choosePalette(histogram, settings, context));
    error = palette::meanError(histogram, *map);
  }
  const Plane indices = palette::indicesOf(pixels, *map, {settings.dither, error}, context);
  writeFile(Pixels::of(indices), RowPacker::ofIndices(map->colours()), stored, metadata, target, context);
}

}  // namespace pixmill::png
