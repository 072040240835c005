#include "formats/jpeg/plane_decoder.h"

#include <algorithm>
#include <cstring>

#include "formats/format.h"
#include "formats/jpeg/scans.h"
#include "formats/jpeg/strip_reader.h"
#include "kernels/simd.h"

namespace pixmill::jpeg {

class PlaneDecoder::State {
 public:
  State(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
      : source_(source),
        frame_(frame),
        request_(request),
        context_(context),
        wanted_(frame.mcusTouching(request.region)) {
    const Size mcu = frame.mcuSize();
    for (size_t index = 0; index < frame.components.size(); index++) {
      const int side = kBlockSide / request.shrink[index];
      const Size perMcu{frame.components[index].across * side, frame.components[index].down * side};
      layouts_.push_back({frame.planeSize(static_cast<int>(index), request.shrink[index]),
                          static_cast<double>(mcu.width) / perMcu.width,
                          static_cast<double>(mcu.height) / perMcu.height, perMcu.height});
      Plane& plane = planes_.emplace_back(Size{frame.mcuCount().width * perMcu.width + kStripSlack, perMcu.height});
      std::memset(plane.row(0), 0, plane.stride() * perMcu.height);
    }
  }

  const PlaneLayout& layout(int component) const { return layouts_[component]; }

  const Strip* next() {
    if (nextStrip_ >= wanted_.y + wanted_.height) return nullptr;
    nextStrip_ = std::max(nextStrip_, wanted_.y) + 1;
    try {
      if (!reader_) reader_ = ownReader();
      catchUp();
    } catch (const Irregular&) {
      if (watchesAliasing()) throw Aliasing();
      reader_.reset();
      reader_ = libjpegStripReader(source_, frame_, request_, context_);
      stripsRead_ = 0;
      catchUp();
    }
    for (size_t index = 0; index < planes_.size(); index++) {
      const PlaneLayout& layout = layouts_[index];
      const int first = (nextStrip_ - 1) * layout.stripHeight;
      strip_[index] = {planes_[index].row(0), planes_[index].stride(), first,
                       std::min(layout.stripHeight, layout.size.height - first)};
    }
    return &strip_;
  }

 private:
  /// libjpeg cannot: it shows no coefficients.
  bool watchesAliasing() const { return std::ranges::count(request_.watchesAliasing, true) > 0; }

  std::unique_ptr<StripReader> ownReader() {
    require(!frame_.arithmetic && std::max(frame_.size.width, frame_.size.height) <= kLongestSide);
    // The portable twins are slower than libjpeg.
    require(simdLevel() != SimdLevel::portable || watchesAliasing());
    return (frame_.progressive ? progressiveStripReader : baselineStripReader)(source_, frame_, request_, context_);
  }

  void catchUp() {
    for (; stripsRead_ < nextStrip_; stripsRead_++) {
      context_.checkCancelled();
      reader_->read(planes_);
    }
  }

  Source source_;
  Frame frame_;
  PlaneRequest request_;
  Context& context_;
  Rect wanted_;
  std::unique_ptr<StripReader> reader_;
  std::vector<PlaneLayout> layouts_;
  std::vector<Plane> planes_;
  Strip strip_;
  int stripsRead_ = 0;
  int nextStrip_ = 0;
};

PlaneDecoder::PlaneDecoder(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
    : state_(std::make_unique<State>(source, frame, request, context)) {}

PlaneDecoder::~PlaneDecoder() = default;

const PlaneLayout& PlaneDecoder::layout(int component) const { return state_->layout(component); }

const Strip* PlaneDecoder::next() { return state_->next(); }

}  // namespace pixmill::jpeg
