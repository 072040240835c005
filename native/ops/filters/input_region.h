#pragma once

#include "picture/generated.h"

namespace pixmill::filters {

/// One thread's way to read parts of a picture, for a `RegionFiller`.
class InputRegion {
 public:
  explicit InputRegion(const VImage& input) : region_(vips_region_new(input.get_image())) {}

  void prepare(const Rect& area) {
    const VipsRect wanted{area.x, area.y, area.width, area.height};
    if (!region_ || vips_region_prepare(region_.get(), &wanted) != 0) throw InputFailed();
  }
  /// A pixel of the area that was last prepared.
  const uint8_t* at(int x, int y) const { return VIPS_REGION_ADDR(region_.get(), x, y); }

 private:
  struct Unref {
    void operator()(VipsRegion* region) const { g_object_unref(region); }
  };

  std::unique_ptr<VipsRegion, Unref> region_;
};

}  // namespace pixmill::filters
