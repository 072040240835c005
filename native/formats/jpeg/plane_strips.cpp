#include "formats/jpeg/plane_strips.h"

namespace pixmill::jpeg {
namespace {

class PlaneStrips final : public StripSource {
 public:
  PlaneStrips(RasterInfo info, const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
      : StripSource(std::move(info)), decoder_(source, frame, request, context) {}

  const Strip* next() override { return decoder_.next(); }

  PlaneGrid gridOf(int plane) const override {
    const PlaneLayout& samples = decoder_.layout(plane);
    return {samples.size, samples.xStep, samples.yStep};
  }

 private:
  PlaneDecoder decoder_;
};

}  // namespace

PixelLayout planeLayoutOf(const Frame& frame) {
  if (frame.colours != Colours::YCbCr)
    return PixelLayout::planar(frame.colours == Colours::Grey ? ColourModel::Grey : ColourModel::Rgb);
  const Component& luma = frame.components[0];
  return PixelLayout::yCbCr({luma.across == 2 ? 2 : 1, luma.across == 2 && luma.down == 2 ? 2 : 1});
}

Strips planeStrips(RasterInfo info, const Source& source, const Frame& frame, const PlaneRequest& request,
                   Context& context) {
  return std::make_unique<PlaneStrips>(std::move(info), source, frame, request, context);
}

}  // namespace pixmill::jpeg
