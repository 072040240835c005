#include "formats/psd/mask.h"

#include <cmath>

#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/row_picture.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/pixels.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

using Kind = MaskPart::Kind;

constexpr uint8_t kDisabled = 2;
constexpr uint8_t kRenderedFromVector = 8;
constexpr uint8_t kHasSettings = 16;
constexpr double kWidestFeather = 1000;

struct StoredMasks {
  MaskPart painted{.kind = Kind::Painted};
  MaskPart vector{.kind = Kind::Vector};
};

uint8_t flagsOf(const Record& record) { return record.maskData.size() > 17 ? record.maskData.data()[17] : 0; }

void readSettings(ByteReader& in, StoredMasks& masks) {
  unsigned present = in.u8();
  for (MaskPart* part : {&masks.painted, &masks.vector}) {
    if ((present & 1) != 0 && in.remaining() >= 1) part->density = in.u8() / 255.0;
    if ((present & 2) != 0 && in.remaining() >= 8) part->feather = std::min(std::max(0.0, in.f64()), kWidestFeather);
    present >>= 2;
  }
}

StoredMasks storedMasksOf(const Record& record) {
  StoredMasks masks;
  ByteReader in(record.maskData.span());
  if (in.remaining() < 18) return masks;
  const Rect bounds = readRect(in);
  const double outside = in.u8() != 0 ? 1 : 0;
  const uint8_t flags = in.u8();
  if (const Channel* real = record.channel(Channel::kRealMask); real != nullptr && in.remaining() >= 18) {
    // The first mask is then both in one, which leaves no way to give each its own settings.
    if ((in.u8() & kDisabled) == 0) masks.painted.channel = real;
    masks.painted.outside = in.u8() != 0 ? 1 : 0;
    masks.painted.bounds = readRect(in);
  } else if ((flags & kDisabled) == 0) {
    MaskPart& part = (flags & kRenderedFromVector) != 0 ? masks.vector : masks.painted;
    part.channel = record.channel(Channel::kMask);
    part.bounds = bounds;
    part.outside = outside;
  }
  if ((flags & kHasSettings) != 0 && in.remaining() > 0) readSettings(in, masks);
  return masks;
}

Rect artboardBounds(const SharedBytes* block) {
  const Value artboard = descriptorIn(block, 4);
  const auto side = [&](const char* key) { return layered::coordinate(artboard["artboardRect"][key].number(0)); };
  return {side("Left"), side("Top"), side("Rght") - side("Left"), side("Btom") - side("Top")};
}

Rect reachOf(const MaskPart& part) {
  const int margin = part.bounds.empty() ? 0 : static_cast<int>(std::ceil(3 * part.feather));
  const auto [x, y, width, height] = part.bounds;
  return {x - margin, y - margin, width + 2 * margin, height + 2 * margin};
}

/// The part over `area`, before its feather and density.
VImage sharpPicture(const File& file, const MaskPart& part, const Rect& area, Context& context) {
  if (part.channel != nullptr && !part.bounds.empty()) {
    const VImage stored = maskPicture(file, *part.channel, part.bounds.size(), context);
    return layered::seenThrough(stored, part.bounds, area, part.outside * fullScaleOf(stored));
  }
  if (part.path) return part.path->picture(area, area.size(), context);
  const auto fill = [area, shown = part.channel == nullptr ? 1 : part.outside](int /*top*/, int count, uint8_t* rows) {
    std::fill_n(rows, static_cast<size_t>(area.width) * count, shown > 0 ? 255 : 0);
  };
  return layered::pictureOf({.size = area.size(), .bands = 1, .fill = fill}, context);
}

/// A wide blur is done on a smaller copy, so that its cost does not grow with its radius.
VImage feathered(const VImage& mask, double radius, Context& context) {
  constexpr double kWidestDirect = 8;
  const auto blurred = [](const VImage& picture, double sigma) {
    return picture.gaussblur(sigma, VImage::option()->set("min_ampl", 0.01)->set("precision", VIPS_PRECISION_FLOAT));
  };
  if (radius <= kWidestDirect) return blurred(mask, radius);
  const auto scaled = [](const VImage& picture, double width, double height) {
    return picture.resize(
        width / picture.width(),
        VImage::option()->set("vscale", height / picture.height())->set("kernel", VIPS_KERNEL_LINEAR));
  };
  const double scale = kWidestDirect / radius;
  const VImage small = scaled(mask, std::ceil(mask.width() * scale), std::ceil(mask.height() * scale));
  return scaled(inMemory(blurred(small, kWidestDirect), context), mask.width(), mask.height());
}

}  // namespace

Rect boundsOfChannel(const Record& record, int id) {
  if (id >= Channel::kAlpha) return record.bounds;
  ByteReader in(record.maskData.span());
  if (id == Channel::kRealMask) in.skip(20);
  return readRect(in);
}

bool hasDisabledMask(const Record& record) { return (flagsOf(record) & kDisabled) != 0; }

bool hasOnlyRenderedMask(const Record& record) {
  return (flagsOf(record) & kRenderedFromVector) != 0 && record.channel(Channel::kRealMask) == nullptr;
}

bool hasSoftOutline(const Record& record) {
  const MaskPart vector = storedMasksOf(record).vector;
  return isFill(record) && (vector.density < 1 || vector.feather > 0);
}

bool isCutToOutline(const Record& record) {
  if (!isFill(record) || hasSoftOutline(record)) return false;
  return !record.bounds.empty() || descriptorIn(record.block({"vstk"}), 4)["strokeEnabled"].flag();
}

Mask::Mask(const File& file, const Record& record) : canvas_{0, 0, file.size.width, file.size.height} {
  if (const Rect board = artboardBounds(artboardOf(record)); !board.empty() && record.section() != Section::Layer) {
    parts_.push_back({.kind = Kind::Artboard, .bounds = board});
    return;
  }
  auto [painted, vector] = storedMasksOf(record);
  if (painted.channel != nullptr) parts_.push_back(std::move(painted));

  const SharedBytes* outline = outlineOf(record);
  if (!isCutToOutline(record) && (outline == nullptr ? vector.channel != nullptr : Path::isEnabled(outline->span()))) {
    if (outline != nullptr && (vector.channel == nullptr || vector.bounds.empty())) {
      vector.channel = nullptr;
      const Path& path = vector.path.emplace(outline->span(), file.size);
      vector.bounds = path.bounds();
      vector.outside = path.coversOutside() ? 1 : 0;
    }
    parts_.push_back(std::move(vector));
  }
  std::erase_if(parts_, [](const MaskPart& part) { return part.bounds.empty() && part.outside == 1; });
}

bool Mask::has(Kind kind) const { return std::ranges::find(parts_, kind, &MaskPart::kind) != parts_.end(); }

bool Mask::hasSettings() const {
  return std::ranges::any_of(parts_, [](const MaskPart& part) { return part.density < 1 || part.feather > 0; });
}

Rect Mask::bounds() const {
  Rect all;
  for (const MaskPart& part : parts_) {
    // An outline may lie far beyond the canvas at no cost to the file.
    const bool isHuge = part.path && part.bounds.size().area() > 4 * canvas_.size().area();
    all = layered::enclosing(all, isHuge ? reachOf(part).intersect(canvas_) : reachOf(part));
  }
  return all.empty() ? Rect{0, 0, 1, 1} : all;
}

double Mask::outside() const {
  double shown = 1;
  for (const MaskPart& part : parts_) shown *= 1 - part.density * (1 - part.outside);
  return shown;
}

VImage Mask::picture(const File& file, Size size, Context& context) const {
  if (parts_.size() == 1 && !hasSettings()) {
    if (const auto& path = parts_[0].path) return path->picture(bounds(), size, context);
  }
  return layered::scaledTo(storedPicture(file, context), size);
}

VImage Mask::storedPicture(const File& file, Context& context) const {
  const Rect area = bounds();
  context.checkSize(area.size());
  if (parts_.size() == 1 && !hasSettings()) return sharpPicture(file, parts_[0], area, context);
  VImage product;
  for (const MaskPart& part : parts_) {
    VImage shown = sharpPicture(file, part, area, context);
    shown = shown / fullScaleOf(shown);
    if (part.feather >= 0.2) shown = feathered(shown, part.feather, context);
    shown = shown.linear(part.density, 1 - part.density);
    product = product.is_null() ? shown : product * shown;
  }
  return inMemory(withDepth(product, file.depth > 8 ? 16 : 8), context);
}

}  // namespace pixmill::psd
