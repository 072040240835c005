#include "formats/tiff/byte_codecs.h"

#include <optional_codecs.h>

#include <cstring>
#include <memory>

#ifdef PIXMILL_HAS_LZMA
#include <lzma.h>
#endif
#ifdef PIXMILL_HAS_ZSTD
#include <zstd.h>
#endif

#include "formats/layered/deflate.h"
#include "formats/lzw_decoder.h"

namespace pixmill::tiff {
namespace {

// Each gives the count of the bytes that it made.

size_t unpackBits(ByteSpan packed, MutableByteSpan into) {
  constexpr size_t kLongestRun = 128;
  // Whole steps overrun into the slack of both buffers, and spare a call for each short run.
  constexpr size_t kStep = 32;
  size_t done = 0;
  for (size_t at = 0; at + 1 < packed.size() && done < into.size();) {
    const size_t code = packed[at++];
    if (code == kLongestRun) continue;
    size_t length = std::min(code < kLongestRun ? code + 1 : 257 - code, into.size() - done);
    if (code > kLongestRun) {
      for (size_t i = 0; i < length; i += kStep) std::memset(into.data() + done + i, packed[at], kStep);
      at++;
    } else {
      length = std::min(length, packed.size() - at);
      for (size_t i = 0; i < length; i += kStep) std::memcpy(into.data() + done + i, packed.data() + at + i, kStep);
      at += length;
    }
    done += length;
  }
  return done;
}

size_t unpackLzw(ByteSpan packed, MutableByteSpan into) {
  // Both kinds begin with the clear code, 256.
  const bool isOldStyle = packed.size() >= 2 && packed[0] == 0 && (packed[1] & 1) != 0;
  const auto decoder = std::make_unique_for_overwrite<LzwDecoder>();
  decoder->start(isOldStyle ? LzwDecoder::Dialect::Gif : LzwDecoder::Dialect::Tiff, 8, into);
  decoder->decode(packed);
  return decoder->produced();
}

[[maybe_unused]] Error builtWithout(const std::string& name) {
  return unsupportedTiff("with " + name + " compression, which this build lacks", "with Deflate or LZW");
}

size_t unpackLzma([[maybe_unused]] ByteSpan packed, [[maybe_unused]] MutableByteSpan into) {
#ifdef PIXMILL_HAS_LZMA
  constexpr uint64_t kMostMemory = uint64_t{256} << 20;
  lzma_stream stream{};
  if (lzma_stream_decoder(&stream, kMostMemory, 0) != LZMA_OK) throw std::bad_alloc();
  stream.next_in = packed.data();
  stream.avail_in = packed.size();
  stream.next_out = into.data();
  stream.avail_out = into.size();
  const lzma_ret status = lzma_code(&stream, LZMA_RUN);
  const size_t made = into.size() - stream.avail_out;
  lzma_end(&stream);
  return status == LZMA_OK || status == LZMA_STREAM_END ? made : 0;
#else
  throw builtWithout("LZMA");
#endif
}

size_t unpackZstandard([[maybe_unused]] ByteSpan packed, [[maybe_unused]] MutableByteSpan into) {
#ifdef PIXMILL_HAS_ZSTD
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> state(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!state) throw std::bad_alloc();
  // The stream interface also takes a last strip that was padded to full height.
  ZSTD_inBuffer in{packed.data(), packed.size(), 0};
  ZSTD_outBuffer out{into.data(), into.size(), 0};
  do {
    if (ZSTD_isError(ZSTD_decompressStream(state.get(), &out, &in)) != 0) return 0;
  } while (in.pos < in.size && out.pos < out.size);
  return out.pos;
#else
  throw builtWithout("Zstandard");
#endif
}

}  // namespace

Buffer decompressed(Compression compression, ByteSpan packed, size_t size) {
  if (compression == Compression::Deflate || compression == Compression::OldDeflate) {
    return layered::inflated(packed, size, layered::Wrapping::Zlib);
  }
  const auto unpack = compression == Compression::Lzw        ? unpackLzw
                      : compression == Compression::PackBits ? unpackBits
                      : compression == Compression::Lzma     ? unpackLzma
                                                             : unpackZstandard;
  Buffer bytes(size);
  if (unpack(packed, bytes.span()) < size) throw corruptError("its compressed pixels are invalid or end early");
  return bytes;
}

}  // namespace pixmill::tiff
