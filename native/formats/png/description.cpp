#include "formats/png/description.h"

#include <algorithm>
#include <bit>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "core/error.h"

namespace pixmill::png {
namespace {

constexpr uint32_t kLongestPalette = 256 * 3;
constexpr uint32_t kLongestSide = 10'000'000;
constexpr size_t kMostFrames = 1'000'000;

std::string nameOf(const ChunkHead& head) { return std::string(textOf(bigEndian(head.type))); }

bool allowsDepth(ColourType type, int depth) {
  switch (type) {
    case ColourType::Grey: return std::has_single_bit(static_cast<unsigned>(depth)) && depth <= 16;
    case ColourType::Indexed: return std::has_single_bit(static_cast<unsigned>(depth)) && depth <= 8;
    case ColourType::Rgb:
    case ColourType::GreyAlpha:
    case ColourType::Rgba: return depth == 8 || depth == 16;
  }
  return false;
}

}  // namespace

bool Description::begin(const ChunkHead& head, uint64_t offset) {
  if (head.type == chunkType("CgBI")) {
    throw Error(ErrorCode::UnsupportedFeature,
                "it is Apple's private variant of PNG; revert it with \"pngcrush -revert-iphone-optimizations\"");
  }
  if (header_.size.empty()) {
    if (head.type != kImageHeader || head.length != 13) throw corruptError("it does not begin with a header");
    return true;
  }
  hasRubbish_ = !head.isValid();
  hasEnd_ = !hasRubbish_ && head.type == kEnd;
  if (isOver()) return false;
  if (head.holdsPixels()) {
    beginPixels(head, offset);
    return false;
  }
  if (head.type == kFrameControl) {
    if (isAnimated() && head.length != 26) throw corruptError("a frame's header has the wrong length");
    return head.length == 26 && (isAnimated() || !isReady());
  }
  if (head.type == kPalette || head.type == kTransparency || head.type == kAnimationControl) {
    return !isReady() && head.length <= kLongestPalette;
  }
  if (head.isCritical()) warn("its unknown " + nameOf(head) + " chunk was ignored");
  if (head.isCritical() || !ancillary_.begin(head.type, head.length)) return false;
  if (!ancillary_.hasRoomFor(head.length)) warn("its " + nameOf(head) + " chunk is too large, and was ignored");
  return ancillary_.hasRoomFor(head.length);
}

void Description::beginPixels(const ChunkHead& head, uint64_t offset) {
  if (!isReady()) {
    if (head.type != kImageData) throw corruptError("a frame comes before the picture");
    hasPoster_ = isAnimated() && !announced_;
    completeHeader();
    const Rect whole{0, 0, header_.size.width, header_.size.height};
    if (!isAnimated() || hasPoster_) announced_ = Frame{.area = whole, .disposal = Disposal::Clear};
    if (announced_ && announced_->area != whole) throw corruptError("the first frame does not fill the picture");
  }
  if (!announced_) return;
  if (frames_.size() == kMostFrames) {
    throw Error(ErrorCode::LimitExceeded, "it has more than a million frames; split it with another program");
  }
  announced_->offset = offset;
  frames_.push_back(*announced_);
  announced_.reset();
  if (!isAnimated()) return;
  header_.delays.push_back(frames_.back().delay);
  header_.frames = static_cast<int>(frames_.size());
}

void Description::completeHeader() {
  if (format_.type == ColourType::Indexed && format_.palette.empty()) throw corruptError("the palette is missing");
  hasImageData_ = true;
  const FrameLayout layout = format_.decodedLayout(header_.size);
  header_.model = layout.model;
  // Frames can leave parts of the canvas clear, whatever their own pixels are.
  header_.hasAlpha = layout.hasAlpha || isAnimated();
  header_.depth = format_.depth;
  header_.indexed = format_.type == ColourType::Indexed;
  header_.details = Value::Object{{"progressive", format_.interlaced}, {"poster", hasPoster_}};
  const int copies = (format_.interlaced ? 1 : 0) + (isAnimated() ? 3 : 0);
  header_.decodeBytes = uint64_t{layout.rowBytes()} * header_.size.height * copies;
  ancillary_.describe(header_);
}

void Description::read(const ChunkHead& head, ByteSpan contents) {
  switch (head.type) {
    case kImageHeader: readImageHeader(contents); return;
    case kPalette: readPalette(contents); return;
    case kTransparency: readTransparency(contents); return;
    case kAnimationControl: readAnimationControl(contents); return;
    case kFrameControl: readFrameControl(contents); return;
    default: break;
  }
  try {
    ancillary_.read(head.type, contents);
  } catch (const Error&) {
    readDamaged(head);
  }
}

void Description::readDamaged(const ChunkHead& head) {
  const bool isNeeded = head.type == kImageHeader || (head.type == kPalette && format_.type == ColourType::Indexed) ||
                        (head.type == kFrameControl && isAnimated());
  if (isNeeded) throw corruptError("its " + nameOf(head) + " chunk fails its checksum");
  warn("its " + nameOf(head) + " chunk is damaged, and was ignored");
}

void Description::finish(bool hasTrailingBytes) {
  if (frames_.size() < uint64_t{std::max(statedFrames_, 1U)} + (hasPoster_ ? 1 : 0)) {
    if (!isOver()) throw truncatedError();
    if (frames_.empty() || hasRubbish_) throw corruptError("pixel data is missing");
    warn("it has fewer frames than it states");
  }
  if (!hasEnd_) warn("its end marker is missing");
  // Metadata may follow the pixels.
  ancillary_.describe(header_);
  if (hasEnd_ && hasTrailingBytes) header_.contents.push_back({ContentKind::Trailer});
  if (frames_.size() == 1) header_.delays.clear();
}

void Description::readImageHeader(ByteSpan contents) {
  ByteReader reader(contents);
  const uint32_t width = reader.u32();
  const uint32_t height = reader.u32();
  if (width == 0 || height == 0) throw corruptError("it states no size");
  if (std::max(width, height) > kLongestSide) {
    throw Error(ErrorCode::LimitExceeded, std::to_string(width) + "x" + std::to_string(height) +
                                              " is past the limit of " + std::to_string(kLongestSide) +
                                              " pixels a side; split it with another program");
  }
  format_.depth = reader.u8();
  format_.type = static_cast<ColourType>(reader.u8());
  if (!allowsDepth(format_.type, format_.depth)) throw corruptError("its colour type and depth do not exist");
  const uint16_t methods = reader.u16();
  const uint8_t interlace = reader.u8();
  if (methods != 0 || interlace > 1) throw corruptError("it names a method that does not exist");
  format_.interlaced = interlace == 1;
  header_.size = {static_cast<int>(width), static_cast<int>(height)};
}

void Description::readPalette(ByteSpan contents) {
  if (format_.type != ColourType::Indexed || !format_.palette.empty()) return;
  for (size_t i = 0; i + 3 <= contents.size(); i += 3) {
    format_.palette.push_back({contents[i], contents[i + 1], contents[i + 2], 255});
  }
}

void Description::readTransparency(ByteSpan contents) {
  const size_t channels = format_.storedChannels();
  if (format_.type == ColourType::Indexed) {
    const size_t count = std::min(contents.size(), format_.palette.size());
    for (size_t i = 0; i < count; i++) format_.palette[i][3] = contents[i];
    format_.paletteHasAlpha = count > 0;
  } else if (channels % 2 == 1 && contents.size() == channels * 2) {
    ByteReader reader(contents);
    std::array<uint16_t, 3> key{};
    for (size_t c = 0; c < channels; c++) key[c] = reader.u16() & ((1U << format_.depth) - 1);
    format_.key = key;
  }
}

void Description::readAnimationControl(ByteSpan contents) {
  if (contents.size() != 8) return;
  ByteReader reader(contents);
  statedFrames_ = reader.u32();
  header_.loop = static_cast<int>(std::min<uint32_t>(reader.u32(), INT32_MAX));
}

void Description::readFrameControl(ByteSpan contents) {
  ByteReader reader(contents.subspan(4));
  const Size size{reader.i32(), reader.i32()};
  Frame frame{.area = {reader.i32(), reader.i32(), size.width, size.height}};
  if (frame.area.empty() || frame.area.intersect({0, 0, header_.size.width, header_.size.height}) != frame.area) {
    throw corruptError("a frame lies outside the picture");
  }
  const int numerator = reader.u16();
  const int stated = reader.u16();
  const int denominator = stated == 0 ? 100 : stated;
  frame.delay = (numerator * 1000 + denominator / 2) / denominator;
  const uint8_t disposal = reader.u8();
  const uint8_t blend = reader.u8();
  if (disposal > 2 || blend > 1) throw corruptError("a frame names an operation that does not exist");
  frame.disposal = static_cast<Disposal>(disposal);
  frame.blends = blend == 1;
  announced_ = frame;
}

void Description::warn(const std::string& message) {
  constexpr size_t kMostWarnings = 16;
  auto& warnings = header_.warnings;
  if (warnings.size() < kMostWarnings && std::ranges::find(warnings, message) == warnings.end()) {
    warnings.push_back(message);
  }
}

}  // namespace pixmill::png
