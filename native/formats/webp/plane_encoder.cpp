#include "formats/webp/plane_encoder.h"

#include <webp/encode.h>

#include <new>
#include <string>

#include "core/byte_writer.h"
#include "core/error.h"
#include "core/thread_pool.h"
#include "formats/webp/vp8_encoder.h"

namespace pixmill::webp {
namespace {

constexpr size_t kRiffHeaderSize = 12;
constexpr size_t kExtendedHeaderSize = 18;

void addChunk(ByteWriter& file, std::string_view type, ByteSpan contents) {
  if (contents.empty()) return;
  file.text(type);
  file.u32(contents.size());
  file.bytes(contents);
  if (contents.size() % 2 == 1) file.u8(0);
}

/// The picture chunks of `plain` in the extended container, which holds metadata (RFC 9649, section 2.7).
Buffer withMetadata(ByteSpan plain, Size size, bool hasAlpha, const Metadata& metadata) {
  ByteSpan picture = plain.subspan(kRiffHeaderSize);
  if (textOf(picture).starts_with("VP8X")) picture = picture.subspan(kExtendedHeaderSize);

  ByteWriter file(std::endian::little);
  file.bytes(plain.first(kRiffHeaderSize));
  file.text("VP8X");
  file.u32(10);
  file.u32((metadata.icc.empty() ? 0 : 0x20) | (hasAlpha ? 0x10 : 0) | (metadata.exif.empty() ? 0 : 0x08) |
           (metadata.xmp.empty() ? 0 : 0x04));
  file.zeros(6);
  file.patch(file.size() - 6, size.width - 1, 3);
  file.patch(file.size() - 3, size.height - 1, 3);
  addChunk(file, "ICCP", metadata.icc.span());
  file.bytes(picture);
  addChunk(file, "EXIF", metadata.exif.span());
  addChunk(file, "XMP ", metadata.xmp.span());
  file.patch(4, file.size() - 8, 4);
  return file.take();
}

void writeFile(ByteSpan plain, Size size, bool hasAlpha, const Metadata& metadata, Target& target) {
  if (metadata.icc.empty() && metadata.exif.empty() && metadata.xmp.empty()) return target.write(plain);
  target.write(withMetadata(plain, size, hasAlpha, metadata).span());
}

Buffer plainFileOf(ByteSpan frame) {
  ByteWriter file(std::endian::little);
  file.text("RIFF");
  file.u32(0);
  file.text("WEBP");
  addChunk(file, "VP8 ", frame);
  file.patch(4, file.size() - 8, 4);
  return file.take();
}

/// libwebp does better at higher efforts, with the colour of skies at low qualities, and at fitting a huge picture in.
bool suitsOwnEncoder(const EncodeOptions& options, Size size) {
  return options.effort <= 4 && options.quality >= 30 && size.area() <= 25'000'000;
}

WebPConfig configFor(const EncodeOptions& options) {
  WebPConfig config;
  if (WebPConfigInit(&config) == 0) throw Error(ErrorCode::Internal, "libwebp is of another version than its header");
  config.quality = static_cast<float>(options.quality);
  config.alpha_quality = options.alphaQuality;
  config.method = options.effort;
  config.lossless = options.lossless ? 1 : 0;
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

  void write(const EncodeOptions& options, const Metadata& metadata, Target& target) {
    const WebPConfig config = configFor(options);
    if (WebPEncode(&config, &picture_) == 0) fail();
    const bool hasAlpha = WebPPictureHasTransparency(&picture_) != 0;
    writeFile(bytes_.span(), {picture_.width, picture_.height}, hasAlpha, metadata, target);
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

EncodeOptions encodeOptionsFrom(const Value& options) {
  const EncodeOptions usual;
  return {options["quality"].integer(usual.quality), options["alphaQuality"].integer(usual.alphaQuality),
          options["effort"].integer(usual.effort), options["lossless"].flag(), options["smartSubsampling"].flag()};
}

void encodePlanes(std::span<const Plane> planes, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context) {
  const Size size = planes[0].size();
  if (const auto frame = suitsOwnEncoder(options, size) ? encodeVp8(planes, options.quality, context) : std::nullopt) {
    return writeFile(plainFileOf(frame->span()).span(), size, false, metadata, target);
  }
  Encoding encoding(size, context);
  WebPPicture& picture = encoding.picture();
  // libwebp writes to the planes only where there is alpha.
  picture.y = const_cast<uint8_t*>(planes[0].row(0));
  picture.u = const_cast<uint8_t*>(planes[1].row(0));
  picture.v = const_cast<uint8_t*>(planes[2].row(0));
  picture.y_stride = static_cast<int>(planes[0].stride());
  picture.uv_stride = static_cast<int>(planes[1].stride());
  encoding.write(options, metadata, target);
}

void encodePixels(const Plane& pixels, const EncodeOptions& options, const Metadata& metadata, Target& target,
                  Context& context) {
  Encoding encoding(pixels.size(), context);
  encoding.picture().use_argb = options.takesPlanes() ? 0 : 1;
  const auto import = pixels.channels() == 4 ? WebPPictureImportRGBA : WebPPictureImportRGB;
  if (import(&encoding.picture(), pixels.row(0), static_cast<int>(pixels.stride())) == 0) throw std::bad_alloc();
  encoding.write(options, metadata, target);
}

}  // namespace pixmill::webp
