#include "formats/tiff/libtiff_page.h"

#include "core/error.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/streams.h"
#include "picture/strips.h"

namespace pixmill::tiff {
namespace {

/// The file as it would be with `page` as its only directory.
vips::VSource withOnly(const Directory& page, const Source& source, const Layout& layout) {
  const uint64_t end = source.size() + source.size() % 2;
  const SharedBytes link(layout.offsetBytes(end));
  const SharedBytes tail(encode(page, end, layout).bytes);
  return libvipsSource(end + tail.size(), [=](uint64_t offset, MutableByteSpan into) {
    if (offset >= end) return Source(tail).read(offset - end, into);
    if (offset >= layout.firstLink() && offset < layout.firstLink() + link.size()) {
      return Source(link).read(offset - layout.firstLink(), into);
    }
    if (offset < layout.firstLink()) into = into.first(std::min<size_t>(into.size(), layout.firstLink() - offset));
    // The byte that pads a file of odd size is any byte.
    return source.read(std::min(offset, source.size() - 1), into);
  });
}

}  // namespace

Strips stripsThroughLibtiff(const Directory& fields, const Source& source, const Layout& layout, Context& context) {
  // Photoshop's layers, for one, are nothing that libtiff needs to hold.
  Directory page(fields.begin(), fields.upper_bound(kBlackAndWhite));
  startLibvips();
  try {
    const auto options = VImage::option()->set("access", VIPS_ACCESS_SEQUENTIAL)->set("fail_on", VIPS_FAIL_ON_ERROR);
    const VImage stored = VImage::tiffload_source(withOnly(page, source, layout), options->set("unlimited", true));
    return stripsOf(inMemory(enginePictureFrom(stored, context), context), context);
  } catch (const vips::VError&) {
    context.checkCancelled();
    // All jobs share libvips's error text, so it may be another file's.
    vips_error_clear();
    throw corruptError("its compressed pixels are invalid");
  }
}

}  // namespace pixmill::tiff
