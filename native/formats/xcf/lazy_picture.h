#pragma once

#include "formats/xcf/stored_tiles.h"

namespace vips {
class VImage;
}

namespace pixmill::xcf {

/// A drawable of `file` as a picture whose tiles are decoded when they are read, by the threads that read them.
vips::VImage lazyPicture(const std::shared_ptr<const OpenFile>& file, const Drawable& drawable, bool isIndexed);

}  // namespace pixmill::xcf
