#include "formats/webp/plane_decoder.h"

#include <webp/decode.h>

#include <new>

#include "core/byte_reader.h"
#include "core/error.h"

namespace pixmill::webp {

bool isStoredAsPlanes(const Source& source) {
  constexpr uint64_t kChunkHeaderSize = 8;
  uint64_t offset = 12;
  // Only these two may come before such a picture.
  for (const std::string_view optional : {"VP8X", "ICCP", ""}) {
    if (offset + kChunkHeaderSize > source.size()) return false;
    const SharedBytes header = source.slice(offset, kChunkHeaderSize);
    ByteReader chunk(header.span(), std::endian::little);
    const std::string_view type = chunk.text(4);
    if (type != optional) return type == "VP8 ";
    offset += kChunkHeaderSize + (uint64_t{chunk.u32()} + 1) / 2 * 2;
  }
  return false;
}

std::array<Plane, 3> decodePlanes(const Source& source, Size size, bool smoothsBlocks) {
  const SharedBytes file = source.all();
  WebPDecoderConfig config;
  if (WebPInitDecoderConfig(&config) == 0) throw Error(ErrorCode::Internal, "libwebp is of another version");
  config.options.bypass_filtering = smoothsBlocks ? 0 : 1;

  const Size half{(size.width + 1) / 2, (size.height + 1) / 2};
  std::array planes{Plane(size), Plane(half), Plane(half)};
  const auto strideOf = [&](int plane) { return static_cast<int>(planes[plane].stride()); };
  const auto bytesOf = [&](int plane) { return planes[plane].stride() * planes[plane].size().height; };
  config.output.colorspace = MODE_YUV;
  config.output.is_external_memory = 1;
  config.output.u.YUVA = {.y = planes[0].row(0),
                          .u = planes[1].row(0),
                          .v = planes[2].row(0),
                          .y_stride = strideOf(0),
                          .u_stride = strideOf(1),
                          .v_stride = strideOf(2),
                          .y_size = bytesOf(0),
                          .u_size = bytesOf(1),
                          .v_size = bytesOf(2)};

  const VP8StatusCode status = WebPDecode(file.data(), file.size(), &config);
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status == VP8_STATUS_NOT_ENOUGH_DATA) throw truncatedError();
  if (status != VP8_STATUS_OK) throw corruptError("its pixels cannot be decoded");
  if (Size{config.output.width, config.output.height} != size) throw corruptError("it states two sizes");
  return planes;
}

}  // namespace pixmill::webp
