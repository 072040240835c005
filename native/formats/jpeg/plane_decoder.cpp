#include "formats/jpeg/plane_decoder.h"

#include <cstring>

#include "formats/jpeg/strip_reader.h"

namespace pixmill::jpeg {

class PlaneDecoder::State {
 public:
  State(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
      : context_(context), reader_(libjpegStripReader(source, frame, request, context)) {
    const Size mcu = frame.mcuSize();
    const Rect whole{0, 0, frame.size.width, frame.size.height};
    const Rect region = request.region.empty() ? whole : request.region.intersect(whole);
    firstStrip_ = region.y / mcu.height;
    endStrip_ = divideRoundingUp(region.y + region.height, mcu.height);
    for (size_t index = 0; index < frame.components.size(); index++) {
      const int side = kBlockSide / request.shrink[index];
      const Size perMcu{frame.components[index].across * side, frame.components[index].down * side};
      layouts_.push_back({frame.planeSize(static_cast<int>(index), request.shrink[index]),
                          static_cast<double>(mcu.width) / perMcu.width,
                          static_cast<double>(mcu.height) / perMcu.height, perMcu.height});
      Plane& plane = planes_.emplace_back(Size{frame.mcuCount().width * perMcu.width, perMcu.height});
      std::memset(plane.row(0), 0, plane.stride() * perMcu.height);
    }
  }

  const PlaneLayout& layout(int component) const { return layouts_[component]; }

  const Strip* next() {
    if (nextStrip_ >= endStrip_) return nullptr;
    do {
      context_.checkCancelled();
      reader_->read(planes_);
    } while (nextStrip_++ < firstStrip_);
    for (size_t index = 0; index < planes_.size(); index++) {
      const PlaneLayout& layout = layouts_[index];
      const int first = (nextStrip_ - 1) * layout.stripHeight;
      strip_[index] = {planes_[index].row(0), planes_[index].stride(), first,
                       std::min(layout.stripHeight, layout.size.height - first)};
    }
    return &strip_;
  }

 private:
  Context& context_;
  std::unique_ptr<StripReader> reader_;
  std::vector<PlaneLayout> layouts_;
  std::vector<Plane> planes_;
  Strip strip_;
  int firstStrip_ = 0;
  int endStrip_ = 0;
  int nextStrip_ = 0;
};

PlaneDecoder::PlaneDecoder(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
    : state_(std::make_unique<State>(source, frame, request, context)) {}

PlaneDecoder::~PlaneDecoder() = default;

const PlaneLayout& PlaneDecoder::layout(int component) const { return state_->layout(component); }

const Strip* PlaneDecoder::next() { return state_->next(); }

}  // namespace pixmill::jpeg
