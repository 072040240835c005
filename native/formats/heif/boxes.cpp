#include "formats/heif/boxes.h"

#include <algorithm>

#include "core/byte_reader.h"

namespace pixmill::heif {
namespace {

constexpr size_t kMostBoxes = 100'000;

/// False for a track that cannot be vouched for.
bool freeMetadata(ByteSpan boxes, int depth, Buffer& video) {
  const auto writable = [&](const void* place) {
    return video.data() + (static_cast<const uint8_t*>(place) - video.data());
  };
  for (const auto& [type, contents] : boxesIn(boxes)) {
    const std::string_view text = textOf(contents);
    if (type == "mdia" && (text.find("camm") != std::string_view::npos || text.find("gpmd") != std::string_view::npos))
      return false;
    if ((type == "moov" && depth == 0) || (type == "trak" && depth == 1)) {
      if (!freeMetadata(contents, depth + 1, video)) return false;
      continue;
    }
    constexpr std::string_view kPlayed = "ftyp mdat moof mfra sidx mvhd mvex iods tkhd tref tapt edts mdia";
    if (kPlayed.find(type) != std::string_view::npos) continue;
    std::ranges::copy(std::string_view("free"), writable(type.data()));
    std::fill_n(writable(contents.data()), contents.size(), 0);
  }
  return true;
}

}  // namespace

std::vector<Box> boxesIn(ByteSpan bytes) {
  std::vector<Box> boxes;
  for (ByteReader reader(bytes); reader.remaining() > 0;) {
    const size_t start = reader.position();
    uint64_t size = reader.u32();
    const std::string_view type = reader.text(4);
    if (size <= 1) size = size == 1 ? reader.u64() : bytes.size() - start;
    if (size < reader.position() - start || boxes.size() == kMostBoxes) throw corruptError("a box has the wrong size");
    boxes.push_back({type, reader.bytes(size - (reader.position() - start))});
  }
  return boxes;
}

std::optional<Buffer> videoWithoutMetadata(ByteSpan video) {
  Buffer copy;
  copy.append(video);
  try {
    if (freeMetadata(copy.span(), 0, copy)) return copy;
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
  }
  return {};
}

}  // namespace pixmill::heif
