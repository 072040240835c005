#include "formats/webp/libwebp_encoder.h"

#include <webp/encode.h>

#include <new>
#include <string>

#include "core/error.h"
#include "core/thread_pool.h"

namespace pixmill::webp {
namespace {

WebPConfig configFor(const EncodeOptions& options) {
  WebPConfig config;
  if (WebPConfigInit(&config) == 0) throw Error(ErrorCode::Internal, "libwebp is of another version than its header");
  config.quality = static_cast<float>(options.quality);
  config.alpha_quality = options.alphaQuality;
  config.method = options.effort;
  config.lossless = options.lossless ? 1 : 0;
  // Otherwise it changes the colour under full transparency.
  config.exact = config.lossless;
  config.use_sharp_yuv = options.smartSubsampling ? 1 : 0;
  config.thread_level = availableThreads() > 1 ? 1 : 0;
  return config;
}

class Encoding {
 public:
  Encoding(Size size, Context& context) : context_(context) {
    WebPPictureInit(&picture_);
    picture_.width = size.width;
    picture_.height = size.height;
    picture_.user_data = this;
    picture_.writer = [](const uint8_t* bytes, size_t count, const WebPPicture* picture) {
      return static_cast<Encoding*>(picture->user_data)->append({bytes, count}) ? 1 : 0;
    };
    picture_.progress_hook = [](int /*percent*/, const WebPPicture* picture) {
      return static_cast<Encoding*>(picture->user_data)->context_.isCancelled() ? 0 : 1;
    };
  }
  Encoding(const Encoding&) = delete;
  Encoding& operator=(const Encoding&) = delete;
  ~Encoding() { WebPPictureFree(&picture_); }

  WebPPicture& picture() { return picture_; }

  EncodedImage run(const EncodeOptions& options) {
    const WebPConfig config = configFor(options);
    if (WebPEncode(&config, &picture_) == 0) fail();
    const Source file{SharedBytes(std::move(bytes_))};
    return copyOf(Container(file).images[0], file);
  }

 private:
  bool append(ByteSpan bytes) noexcept {
    try {
      bytes_.append(bytes);
      return true;
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  [[noreturn]] void fail() const {
    context_.checkCancelled();
    switch (picture_.error_code) {
      case VP8_ENC_ERROR_OUT_OF_MEMORY:
      case VP8_ENC_ERROR_BITSTREAM_OUT_OF_MEMORY:
      case VP8_ENC_ERROR_BAD_WRITE: throw std::bad_alloc();
      case VP8_ENC_ERROR_PARTITION0_OVERFLOW:
      case VP8_ENC_ERROR_PARTITION_OVERFLOW:
      case VP8_ENC_ERROR_FILE_TOO_BIG:
        throw Error(ErrorCode::LimitExceeded, "it has more detail than WebP holds; scale it down or lower the quality");
      default:
        throw Error(ErrorCode::OperationFailed, "libwebp failed with error " + std::to_string(picture_.error_code));
    }
  }

  Context& context_;
  WebPPicture picture_{};
  Buffer bytes_;
};

}  // namespace

EncodedImage encodeWithLibwebp(const Raster& image, const EncodeOptions& options, Context& context) {
  const std::span<const Plane> planes = image.planes();
  Encoding encoding(image.info().size, context);
  WebPPicture& picture = encoding.picture();
  if (image.info().layout.isPlanar) {
    // libwebp writes to the planes only where there is alpha.
    picture.y = const_cast<uint8_t*>(planes[0].row(0));
    picture.u = const_cast<uint8_t*>(planes[1].row(0));
    picture.v = const_cast<uint8_t*>(planes[2].row(0));
    picture.y_stride = static_cast<int>(planes[0].stride());
    picture.uv_stride = static_cast<int>(planes[1].stride());
  } else {
    picture.use_argb = options.takesPlanes() ? 0 : 1;
    const auto import = image.info().layout.hasAlpha ? WebPPictureImportRGBA : WebPPictureImportRGB;
    if (import(&picture, planes[0].row(0), static_cast<int>(planes[0].stride())) == 0) throw std::bad_alloc();
  }
  return encoding.run(options);
}

}  // namespace pixmill::webp
