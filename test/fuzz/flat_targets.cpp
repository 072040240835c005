#include <zlib.h>

#include <algorithm>
#include <string>

#include "core/byte_reader.h"
#include "formats/png/chunks.h"
#include "formats/png/deflate/checksums.h"
#include "formats/png/deflate/inflater.h"
#include "harness.h"

namespace pixmill::fuzz {
namespace {

void checkFlat(std::string_view format, const SharedBytes& input) {
  Context context(kPixelLimit);
  if (const auto reader = openAs(format, input, context)) checkFrames(*reader, context);
  checkChunks(format, input);
}

RegisterTarget flatTarget(std::string_view format) {
  return {format, [format](const SharedBytes& input) { checkFlat(format, input); }};
}

/// A shrink takes our own VP8 decoder.
void checkWebp(const SharedBytes& input) {
  Context context(kPixelLimit);
  const auto reader = openAs("webp", input, context);
  if (!reader) return;
  checkFrames(*reader, context);
  accepts([&] {
    const Strips strips = reader->strips({.wanted = {1, 1}, .takesPlanes = true}, context);
    while (strips->next() != nullptr) continue;
  });
}

/// A mutation would otherwise get no further than its chunk's checksum. A checksum of 0 is left wrong.
SharedBytes withMendedChecksums(ByteSpan input) {
  Buffer file;
  file.append(input);
  for (size_t at = png::kSignature.size(); at + 12 <= file.size();) {
    const size_t length = ByteReader(input.subspan(at)).u32();
    if (length > file.size() - at - 12) break;
    const size_t end = at + 8 + length;
    if (ByteReader(input.subspan(end)).u32() != 0) {
      std::ranges::copy(png::bigEndian(png::crcOf(input.subspan(at + 4, length + 4))), file.data() + end);
    }
    at = end + 4;
  }
  return SharedBytes(std::move(file));
}

/// Whatever zlib unpacks, ours must unpack to the same bytes, from pieces.
void checkInflate(const SharedBytes& input) {
  constexpr size_t kMostBytes = size_t{1} << 18;
  Buffer expected(kMostBytes);
  uLongf length = kMostBytes;
  const bool isSound = uncompress(expected.data(), &length, input.data(), input.size()) == Z_OK;

  png::Inflater inflater;
  std::string unpacked;
  const size_t step = 1 + input.size() / (1 + input.size() % 7);
  accepts([&] {
    for (size_t at = 0; at < input.size(); at += step) {
      inflater.feed(input.span().subspan(at, std::min(step, input.size() - at)));
      for (ByteSpan piece; unpacked.size() <= kMostBytes && !(piece = inflater.peek(step * 5)).empty();) {
        unpacked += textOf(piece);
        inflater.skip(piece.size());
      }
    }
  });
  if (isSound) expect(inflater.isFinished() && unpacked == textOf(expected.span().first(length)), "zlib's bytes");
}

const RegisterTarget kTargets[] = {
    flatTarget("bmp"),   flatTarget("gif"),
    flatTarget("ico"),   flatTarget("pnm"),
    flatTarget("qoi"),   flatTarget("tga"),
    flatTarget("xpm"),   {"png", [](const SharedBytes& input) { checkFlat("png", withMendedChecksums(input.span())); }},
    {"webp", checkWebp}, {"inflate", checkInflate},
};

}  // namespace
}  // namespace pixmill::fuzz
