#include "picture/libvips.h"

#include <cstring>
#include <mutex>

#include "core/error.h"
#include "core/thread_pool.h"
#include "picture/generated.h"

namespace pixmill {
namespace {

void stopIfCancelled(VipsImage* image, VipsProgress* /*progress*/, Context* context) {
  if (context->isCancelled()) vips_image_set_kill(image, TRUE);
}

void* copyField(VipsImage* /*from*/, const char* name, GValue* value, void* to) {
  const bool isTransient =
      std::strcmp(name, VIPS_META_SEQUENTIAL) == 0 || std::strcmp(name, VIPS_META_CONCURRENCY) == 0;
  if (!isTransient && vips_image_get_typeof(static_cast<VipsImage*>(to), name) == 0) {
    vips_image_set(static_cast<VipsImage*>(to), name, value);
  }
  return nullptr;
}

}  // namespace

VipsInterpretation interpretationOf(int bands, VipsBandFormat format, bool cmyk) {
  if (cmyk) return VIPS_INTERPRETATION_CMYK;
  if (format == VIPS_FORMAT_USHORT) return bands <= 2 ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_RGB16;
  return bands <= 2 ? VIPS_INTERPRETATION_B_W : VIPS_INTERPRETATION_sRGB;
}

void startLibvips() {
  static std::once_flag started;
  std::call_once(started, [] {
    if (VIPS_INIT("pixmill") != 0) throw Error(ErrorCode::Internal, "libvips did not start");
    // A batch never repeats an operation, and the cache would hold inputs open.
    vips_cache_set_max(0);
    // These warnings go to standard error and name no file.
    g_log_set_handler(
        "VIPS", G_LOG_LEVEL_WARNING, [](const char*, GLogLevelFlags, const char*, void*) {}, nullptr);
  });
}

VImage pictureFrom(const SharedBytes& samples, Size size, int bands, VipsBandFormat format, bool cmyk) {
  startLibvips();
  VipsImage* image = vips_image_new_from_memory(samples.data(), samples.size(), size.width, size.height, bands, format);
  if (image == nullptr) throw vips::VError();
  image->Type = interpretationOf(bands, format, cmyk);
  attach(image, std::make_unique<SharedBytes>(samples));
  return VImage(image);
}

VImage supervised(const VImage& picture, Context& context) {
  VImage copy = picture.copy();
  copy.set(VIPS_META_CONCURRENCY, availableThreads());
  g_signal_connect(copy.get_image(), "eval", G_CALLBACK(stopIfCancelled), &context);
  vips_image_set_progress(copy.get_image(), TRUE);
  return copy;
}

SharedBytes samplesOf(const VImage& picture, Context& context) {
  Buffer samples(VIPS_IMAGE_SIZEOF_IMAGE(picture.get_image()));
  if (isDirect(picture)) {
    generateDirectly(picture, 0, picture.height(), samples.data(), context);
    return SharedBytes(std::move(samples));
  }
  supervised(picture, context)
      .write(VImage::new_from_memory(samples.data(), samples.size(), picture.width(), picture.height(), picture.bands(),
                                     picture.format()));
  context.checkCancelled();
  return SharedBytes(std::move(samples));
}

bool isInMemory(const VImage& picture) { return picture.get_image()->dtype == VIPS_IMAGE_SETBUF_FOREIGN; }

VImage inMemory(const VImage& picture, Context& context) {
  if (isInMemory(picture)) return picture;
  VImage computed = pictureFrom(samplesOf(picture, context), sizeOf(picture), picture.bands(), picture.format());
  computed.get_image()->Type = picture.interpretation();
  vips_image_map(picture.get_image(), copyField, computed.get_image());
  return computed;
}

SharedBytes blobOf(const VImage& picture, const char* name) {
  if (picture.get_typeof(name) != VIPS_TYPE_BLOB) return {};
  size_t length = 0;
  const void* data = picture.get_blob(name, &length);
  return SharedBytes::copyOf({static_cast<const uint8_t*>(data), length});
}

VImage withBlob(const VImage& picture, const char* name, ByteSpan bytes) {
  if (bytes.empty() && picture.get_typeof(name) == 0) return picture;
  VImage copy = picture.copy();
  copy.remove(name);
  if (!bytes.empty()) vips_image_set_blob_copy(copy.get_image(), name, bytes.data(), bytes.size());
  return copy;
}

}  // namespace pixmill
