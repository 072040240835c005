#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/plane.h"
#include "strips/strip_source.h"

namespace pixmill {

/// A whole picture in memory.
class Raster {
 public:
  /// The samples are not initialised.
  explicit Raster(RasterInfo info);
  Raster(RasterInfo info, std::vector<Plane> planes) : info_(std::move(info)), planes_(std::move(planes)) {}

  const RasterInfo& info() const { return info_; }
  std::span<Plane> planes() { return planes_; }
  std::span<const Plane> planes() const { return planes_; }

 private:
  RasterInfo info_;
  std::vector<Plane> planes_;
};

/// Gives it as one strip.
Strips stripsOf(std::shared_ptr<const Raster> raster);
Strips stripsOf(Raster raster);
/// The same for tightly packed, interleaved samples.
Strips stripsOf(RasterInfo info, SharedBytes samples);

/// Reads a source to its end, or takes the raster that it has.
std::shared_ptr<const Raster> rasterOf(Strips source);

}  // namespace pixmill
