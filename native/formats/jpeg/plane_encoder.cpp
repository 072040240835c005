#include "formats/jpeg/plane_encoder.h"

#include <algorithm>
#include <cstring>

#include "formats/jpeg/strip_encoder.h"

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

Size chromaSize(Size size, Subsampling subsampling) {
  const Size step = chromaStep(subsampling);
  return {divideRoundingUp(size.width, step.width), divideRoundingUp(size.height, step.height)};
}

void encodePlanes(std::span<const Plane> planes, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context) {
  StripEncoder encoder(planes[0].size(), planes.size() == 1 ? Colours::Grey : Colours::YCbCr, options, metadata, target,
                       context);
  for (int strip = 0; strip < encoder.frame().mcuCount().height; strip++) {
    for (size_t index = 0; index < planes.size(); index++) {
      Plane& to = encoder.plane(static_cast<int>(index));
      const Size size = planes[index].size();
      const int top = strip * to.size().height;
      for (int y = top; y < std::min(top + to.size().height, size.height); y++) {
        std::memcpy(to.row(y - top), planes[index].row(y), size.width);
      }
    }
    encoder.writeStrip();
  }
}

}  // namespace pixmill::jpeg
