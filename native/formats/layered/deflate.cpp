#include "formats/layered/deflate.h"

#include <zlib.h>

#include <algorithm>
#include <new>

#include <libdeflate.h>

#include "core/error.h"

namespace pixmill::layered {
namespace {

constexpr uint64_t kGreatestRatio = 1032;
constexpr int kLevel = 4;

bool inflateWhole(ByteSpan packed, MutableByteSpan into, Wrapping wrapping) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> state(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  const auto unpack = wrapping == Wrapping::Zlib ? libdeflate_zlib_decompress : libdeflate_deflate_decompress;
  return state && unpack(state.get(), packed.data(), packed.size(), into.data(), into.size(), nullptr) == 0;
}

}  // namespace

size_t inflateStart(ByteSpan packed, MutableByteSpan into, Wrapping wrapping) {
  z_stream stream{};
  if (inflateInit2(&stream, wrapping == Wrapping::Zlib ? MAX_WBITS : -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  constexpr size_t kMostAtOnce = 1 << 30;
  stream.next_in = const_cast<uint8_t*>(packed.data());
  stream.next_out = into.data();
  size_t made = 0;
  int status = Z_OK;
  while (status == Z_OK && made < into.size()) {
    stream.avail_in = static_cast<uInt>(std::min(kMostAtOnce, packed.size() - (stream.next_in - packed.data())));
    stream.avail_out = static_cast<uInt>(std::min(kMostAtOnce, into.size() - made));
    status = inflate(&stream, Z_NO_FLUSH);
    made = stream.next_out - into.data();
  }
  inflateEnd(&stream);
  return status == Z_DATA_ERROR ? 0 : made;
}

Buffer inflated(ByteSpan packed, uint64_t size, Wrapping wrapping) {
  if (size / kGreatestRatio > packed.size()) throw corruptError("it states more data than it holds");
  Buffer bytes(size);
  // zlib also takes streams that go on past `size` or lack their end, which some programs write.
  if (size == 0 || inflateWhole(packed, bytes.span(), wrapping)) return bytes;
  if (inflateStart(packed, bytes.span(), wrapping) < size) throw corruptError("its compressed data is invalid");
  return bytes;
}

Buffer deflated(ByteSpan bytes) {
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> state(
      libdeflate_alloc_compressor(kLevel), libdeflate_free_compressor);
  if (!state) throw std::bad_alloc();
  Buffer packed(libdeflate_zlib_compress_bound(state.get(), bytes.size()));
  packed.resize(libdeflate_zlib_compress(state.get(), bytes.data(), bytes.size(), packed.data(), packed.size()));
  return packed;
}

}  // namespace pixmill::layered
