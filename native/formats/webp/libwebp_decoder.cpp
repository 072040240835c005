#include "formats/webp/libwebp_decoder.h"

#include <webp/decode.h>

#include <new>

#include "core/error.h"

namespace pixmill::webp {

Raster decodeWithLibwebp(ByteSpan chunks, const RasterInfo& info) {
  WebPDecoderConfig config;
  if (WebPInitDecoderConfig(&config) == 0) throw Error(ErrorCode::Internal, "libwebp is of another version");
  Raster raster(info);
  const std::span<Plane> planes = raster.planes();
  const auto dataOf = [&](size_t plane) { return plane < planes.size() ? planes[plane].row(0) : nullptr; };
  const auto strideOf = [&](size_t plane) {
    return plane < planes.size() ? static_cast<int>(planes[plane].stride()) : 0;
  };
  const auto bytesOf = [&](int plane) { return size_t{1} * strideOf(plane) * info.planeSize(plane).height; };
  config.output.is_external_memory = 1;
  if (info.layout.isPlanar) {
    config.output.colorspace = info.layout.hasAlpha ? MODE_YUVA : MODE_YUV;
    config.output.u.YUVA = {dataOf(0),   dataOf(1),   dataOf(2),  dataOf(3),  strideOf(0), strideOf(1),
                            strideOf(2), strideOf(3), bytesOf(0), bytesOf(1), bytesOf(2),  bytesOf(3)};
  } else {
    config.output.colorspace = info.layout.hasAlpha ? MODE_RGBA : MODE_RGB;
    config.output.u.RGBA = {dataOf(0), strideOf(0), bytesOf(0)};
  }

  const VP8StatusCode status = WebPDecode(chunks.data(), chunks.size(), &config);
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status != VP8_STATUS_OK) throw corruptError("its pixels cannot be decoded");
  if (Size{config.output.width, config.output.height} != info.size) throw corruptError("it states two sizes");
  return raster;
}

}  // namespace pixmill::webp
