#include "formats/xcf/reader.h"

#include "formats/xcf/description.h"
#include "formats/xcf/lazy_picture.h"
#include "formats/xcf/parser.h"
#include "formats/xcf/wrapper.h"
#include "picture/colour.h"

namespace pixmill::xcf {

XcfReader::XcfReader(const Source& source, Context& context) {
  const Source plain = unwrapped(source, context);
  // NOLINTNEXTLINE(modernize-make-shared): it cannot build an aggregate before Clang 16
  file_ = std::shared_ptr<const OpenFile>(new OpenFile{plain, parseStructure(plain, context)});
  header_ = describe(file_->structure);
}

VImage XcfReader::load(const LoadRequest& /*request*/, Context& /*context*/) const {
  if (!header_.layers.empty()) throw Error(ErrorCode::Internal, "an XCF file is rendered from its layers");
  return pictureFrom(SharedBytes(Buffer::zeroed(4)), {1, 1}, 4, VIPS_FORMAT_UCHAR)
      .embed(0, 0, header_.size.width, header_.size.height);
}

VImage XcfReader::loadLayer(const Value& ref, Context& context) const {
  const Drawable& drawable = drawableOf(file_->structure, ref);
  if (!drawable.isColour) return lazyPicture(file_, drawable, false);
  const VImage picture = lazyPicture(file_, drawable, layerOf(file_->structure, ref).isIndexed);
  return withProfile(picture, header_.metadata.icc.span(), context);
}

}  // namespace pixmill::xcf
