#include "metadata/previews.h"

#include <algorithm>
#include <optional>

namespace pixmill {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr size_t kMostSegments = 64;

/// Where the first scan starts, if segments lead from `position` to one.
std::optional<size_t> scanAfter(size_t position, ByteSpan bytes) {
  for (size_t count = 0; count < kMostSegments && position + 4 <= bytes.size() && bytes[position] == 0xff; count++) {
    if (bytes[position + 1] == 0xda) return position;
    position += 2 + (bytes[position + 2] << 8 | bytes[position + 3]);
  }
  return {};
}

/// The start and the end of the first picture from `from` on. Some makers overwrite a preview's first byte.
std::pair<size_t, size_t> nextPreview(ByteSpan bytes, size_t from) {
  const std::string_view text = textOf(bytes);
  for (size_t start = from; (start = text.find("\xd8\xff", start)) != kNowhere; start++) {
    const auto scan = scanAfter(start + 1, bytes);
    if (!scan) continue;
    const size_t end = text.find("\xff\xd9", *scan);
    return {start, end == kNowhere ? bytes.size() : end + 2};
  }
  return {kNowhere, kNowhere};
}

}  // namespace

bool holdsPreview(ByteSpan bytes) { return nextPreview(bytes, 0).first != kNowhere; }

SharedBytes withoutPreviews(const SharedBytes& bytes) {
  if (!holdsPreview(bytes.span())) return bytes;
  Buffer copy;
  copy.append(bytes.span());
  for (auto found = nextPreview(bytes.span(), 0); found.first != kNowhere;
       found = nextPreview(bytes.span(), found.second)) {
    std::fill(copy.data() + found.first, copy.data() + found.second, 0);
  }
  return SharedBytes(std::move(copy));
}

}  // namespace pixmill
