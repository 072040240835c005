#include "strips/raster.h"

#include <cstring>
#include <utility>

namespace pixmill {
namespace {

class MemoryStrips final : public StripSource {
 public:
  explicit MemoryStrips(std::shared_ptr<const Raster> raster)
      : StripSource(raster->info()), raster_(std::move(raster)) {
    PlaneRows* rows = whole_.data();
    for (const Plane& plane : raster_->planes()) *rows++ = {plane.row(0), plane.stride(), 0, plane.size().height};
  }
  MemoryStrips(RasterInfo described, SharedBytes samples)
      : StripSource(std::move(described)), samples_(std::move(samples)) {
    whole_[0] = {samples_.data(), layout().rowBytes(info().size.width), 0, info().size.height};
  }

  const Strip* next() override { return std::exchange(wasRead_, true) ? nullptr : &whole_; }
  std::shared_ptr<const Raster> raster() const override { return raster_; }
  SharedBytes packedSamples() const override { return samples_; }

 private:
  std::shared_ptr<const Raster> raster_;
  SharedBytes samples_;
  Strip whole_;
  bool wasRead_ = false;
};

}  // namespace

Raster::Raster(RasterInfo info) : info_(std::move(info)) {
  planes_.reserve(info_.layout.planes());
  for (int plane = 0; plane < info_.layout.planes(); plane++) {
    planes_.emplace_back(info_.planeSize(plane), info_.layout.bytesPerPlace());
  }
}

Strips stripsOf(std::shared_ptr<const Raster> raster) { return std::make_unique<MemoryStrips>(std::move(raster)); }

Strips stripsOf(Raster raster) { return stripsOf(std::make_shared<const Raster>(std::move(raster))); }

Strips stripsOf(RasterInfo info, SharedBytes samples) {
  return std::make_unique<MemoryStrips>(std::move(info), std::move(samples));
}

std::shared_ptr<const Raster> rasterOf(Strips source) {
  auto held = source->raster();
  if (held && held->info().profile.data() == source->info().profile.data()) return held;
  auto raster = std::make_shared<Raster>(source->info());
  while (const Strip* strip = source->next()) {
    const PlaneRows* rows = strip->data();
    for (Plane& plane : raster->planes()) {
      const size_t length = source->layout().rowBytes(plane.size().width);
      for (int y = rows->first; y < rows->end(); y++) std::memcpy(plane.row(y), rows->row(y), length);
      rows++;
    }
  }
  return raster;
}

}  // namespace pixmill
