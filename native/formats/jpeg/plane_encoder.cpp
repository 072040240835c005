#include "formats/jpeg/plane_encoder.h"

#include <algorithm>
#include <cstring>

#include "formats/jpeg/row_reader.h"
#include "formats/jpeg/strip_encoder.h"
#include "strips/convert.h"

namespace pixmill::jpeg {

EncodeOptions encodeOptionsFrom(const Value& options) {
  EncodeOptions chosen;
  const std::string subsampling = options["subsampling"].text("");
  if (subsampling == "4:2:2") chosen.subsampling = Subsampling::Yuv422;
  if (subsampling == "4:4:4") chosen.subsampling = Subsampling::Yuv444;
  chosen.quality = std::clamp(options["quality"].integer(chosen.quality), 1, 100);
  chosen.progressive = options["progressive"].flag();
  return chosen;
}

Size chromaStep(Subsampling subsampling) {
  return {subsampling == Subsampling::Yuv444 ? 1 : 2, subsampling == Subsampling::Yuv420 ? 2 : 1};
}

void encode(Strips picture, const EncodeOptions& options, Metadata metadata, Target& target, Context& context) {
  const ColourModel model = picture->layout().model;
  const Colours colours = model == ColourModel::Grey   ? Colours::Grey
                          : model == ColourModel::Cmyk ? Colours::Cmyk
                                                       : Colours::YCbCr;
  const PixelLayout layout =
      colours == Colours::YCbCr ? PixelLayout::yCbCr(chromaStep(options.subsampling)) : PixelLayout::planar(model);
  StripCursor rows(converted(std::move(picture), layout));
  metadata.icc = rows.info().profile;
  StripEncoder encoder(rows.info().size, colours, options, metadata, target, context);
  const int stripHeight = encoder.frame().mcuSize().height;
  for (int y = 0; !rows.isAtEnd();) {
    const Strip& strip = rows.take(stripHeight - y % stripHeight);
    for (int index = 0; index < layout.planes(); index++) {
      Plane& plane = encoder.plane(index);
      const size_t width = rows.info().planeSize(index).width;
      for (int row = strip[index].first; row < strip[index].end(); row++) {
        uint8_t* to = plane.row(row % plane.size().height);
        std::memcpy(to, strip[index].row(row), width);
        if (colours == Colours::Cmyk) invert({to, width});
      }
    }
    y += strip[0].count;
    if (y % stripHeight == 0 || rows.isAtEnd()) encoder.writeStrip();
  }
}

}  // namespace pixmill::jpeg
