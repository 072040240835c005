#pragma once

#include <vips/vips8>

#include "core/bytes.h"
#include "core/context.h"
#include "core/geometry.h"

namespace pixmill {

using vips::VImage;

/// Once per process, and only when a job needs it: one that stays in strips never pays for it.
void startLibvips();

inline Size sizeOf(const VImage& picture) { return {picture.width(), picture.height()}; }

VipsInterpretation interpretationOf(int bands, VipsBandFormat format, bool cmyk);

/// Wraps tightly packed, interleaved samples. One or two bands are grey; three or four are RGB unless `cmyk`.
VImage pictureFrom(const SharedBytes& samples, Size size, int bands, VipsBandFormat format, bool cmyk = false);

/// The picture, ready to be computed: it stops when the job is cancelled, and uses only the threads that are free.
VImage supervised(const VImage& picture, Context& context);
/// Computes the picture into tightly packed, interleaved samples.
SharedBytes samplesOf(const VImage& picture, Context& context);
bool isInMemory(const VImage& picture);
/// Computes the picture, so that it can be read in any order and more than once.
VImage inMemory(const VImage& picture, Context& context);

/// A copy of a blob in the picture's header; empty when there is none.
SharedBytes blobOf(const VImage& picture, const char* name);
/// The picture with that blob, or without one when `bytes` is empty.
VImage withBlob(const VImage& picture, const char* name, ByteSpan bytes);

/// Makes `object` hold `owned` until it is finalised.
template <typename Owned>
void attach(void* object, std::unique_ptr<Owned> owned) {
  const GWeakNotify destroy = [](void* data, GObject*) { std::unique_ptr<Owned>(static_cast<Owned*>(data)).reset(); };
  g_object_weak_ref(G_OBJECT(object), destroy, owned.release());
}

}  // namespace pixmill
