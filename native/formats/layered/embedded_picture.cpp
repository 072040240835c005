#include "formats/layered/embedded_picture.h"

#include "core/byte_reader.h"
#include "formats/layered/bounds.h"
#include "formats/layered/xml.h"
#include "formats/registry.h"
#include "picture/samples.h"

namespace pixmill::layered {
namespace {

const Format* embeddedFormatOf(ByteSpan head) {
  for (const std::string_view name : {"png", "jpeg", "webp", "svg"}) {
    const Format* format = formatNamed(name);
    if (format != nullptr && format->sniff(head) != Match::No) return format;
  }
  return nullptr;
}

}  // namespace

EmbeddedShape shapeOf(const ZipReader& archive, const ZipMember& member, Context& context) {
  const SharedBytes start = archive.readStart(member, 1024);
  const Format* format = embeddedFormatOf(start.span());
  if (format == nullptr) return {};
  if (format->info().name != "png") {
    return {format->open(Source(archive.read(member, kLargestXml)), {}, context)->header().size};
  }
  ByteReader header(start.span());
  header.seek(16);
  const Size size{coordinate(header.u32()), coordinate(header.u32())};
  return {size, header.u8() > 8 ? 16 : 8, true};
}

VImage loadEmbedded(const ZipReader& archive, const ZipMember& member, Size size, Context& context) {
  context.checkSize(size);
  // Four 16-bit samples and a filter byte for each pixel, and room for metadata.
  const Source source(archive.read(member, size.area() * 9 + kLargestXml));
  const Format* format = embeddedFormatOf(source.head().first(std::min<size_t>(source.size(), 1024)));
  if (format == nullptr) throw corruptError("\"" + member.name + "\" in it is not a picture");
  const std::unique_ptr<Reader> reader = format->open(source, {}, context);
  const auto check = [&](bool fits) {
    if (!fits) throw corruptError("\"" + member.name + "\" in it has the wrong size");
  };
  check(reader->header().vector || reader->header().size == size);
  const VImage picture = reader->load({.wanted = size}, context);
  check(reader->header().vector || sizeOf(picture) == size);
  return inMemory(seenThrough(picture, {0, 0, picture.width(), picture.height()}, {0, 0, size.width, size.height}, 0),
                  context);
}

VImage transparentPicture(Size size) {
  const VImage pixel = pictureFrom(SharedBytes(Buffer::zeroed(4)), {1, 1}, 4, VIPS_FORMAT_UCHAR);
  return seenThrough(pixel, {0, 0, 1, 1}, {0, 0, size.width, size.height}, 0);
}

VImage scaledTo(const VImage& picture, Size size) {
  if (sizeOf(picture) == size) return picture;
  const auto scaled = [&](const VImage& samples) {
    return samples
        .resize(1.0 * size.width / samples.width(),
                VImage::option()->set("vscale", 1.0 * size.height / samples.height()))
        .embed(0, 0, size.width, size.height, VImage::option()->set("extend", VIPS_EXTEND_COPY));
  };
  return hasAlpha(picture) ? unpremultiplied(scaled(premultiplied(picture)), picture) : scaled(picture);
}

VImage seenThrough(const VImage& picture, const Rect& from, const Rect& area, double outside) {
  if (from == area) return picture;
  const Rect shown = from.intersect(area);
  // libvips cannot embed a picture that lies wholly outside.
  const VImage part = shown.empty() ? picture.crop(0, 0, 1, 1).new_from_image(std::vector(picture.bands(), outside))
                                    : picture.crop(shown.x - from.x, shown.y - from.y, shown.width, shown.height);
  return part.embed(shown.empty() ? 0 : shown.x - area.x, shown.empty() ? 0 : shown.y - area.y, area.width, area.height,
                    VImage::option()->set("extend", VIPS_EXTEND_BACKGROUND)->set("background", std::vector{outside}));
}

}  // namespace pixmill::layered
