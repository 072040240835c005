#include "formats/psd/psd_reader.h"

#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/psd/fill.h"
#include "formats/psd/mask.h"
#include "formats/psd/pixels.h"
#include "formats/psd/tree.h"
#include "metadata/exif.h"
#include "metadata/iptc.h"

namespace pixmill::psd {
namespace {

ColourModel modelOf(const ColourSpace& space) {
  if (space.mode() == Mode::Lab) return ColourModel::Lab;
  return space.bands() == 1 ? ColourModel::Grey : space.bands() == 4 ? ColourModel::Cmyk : ColourModel::Rgb;
}

Metadata metadataOf(const File& file, const ColourSpace& space) {
  Metadata metadata{.icc = space.profile(),
                    .exif = withoutExifPrefix(file.resource(resource::kExif)),
                    .xmp = file.resource(resource::kXmp),
                    .iptc = resourcesWithIptc(file.resource(resource::kIptc).span())};
  if (const SharedBytes resolution = file.resource(resource::kResolution); resolution.size() >= 16) {
    // Pixels per inch, whichever unit is shown.
    ByteReader in(resolution.span());
    metadata.xDensity = in.u32() / 65536.0;
    in.skip(4);
    metadata.yDensity = in.u32() / 65536.0;
  }
  return metadata;
}

}  // namespace

PsdReader::PsdReader(const Source& source, Context& context) : file_(parseFile(source, context)), space_(file_) {
  header_.size = file_.size;
  header_.model = modelOf(space_);
  header_.depth = file_.depth;
  header_.indexed = file_.mode == Mode::Indexed;
  header_.layers = layerTreeOf(file_, space_);
  header_.hasStoredComposite = !header_.layers.empty() && hasRealMerged(file_);
  header_.hasAlpha = hasMergedAlpha(file_, space_) || (!header_.layers.empty() && !header_.hasStoredComposite) ||
                     (header_.indexed && file_.resource(resource::kTransparentIndex).size() >= 2);
  header_.metadata = metadataOf(file_, space_);
  header_.details.set("large", file_.large);
  if (file_.mode == Mode::Duotone)
    header_.warnings.emplace_back("its duotone inks cannot be rendered; it reads as grey");
  if (file_.mode == Mode::Multichannel) {
    header_.warnings.emplace_back("its spot inks cannot be rendered; its first channels read as process inks");
  }
}

VImage PsdReader::load(const LoadRequest& /*request*/, Context& context) const {
  return mergedPicture(file_, space_, context);
}

VImage PsdReader::loadLayer(const Value& ref, Context& context) const {
  const Record& record = layered::referredTo(file_.records, ref["record"].integer());
  if (ref["mask"].flag()) {
    const Mask mask(file_, record);
    if (mask.hidesNothing()) throw layered::changedError();
    return mask.picture(file_, context);
  }
  if (!record.bounds.empty()) {
    // Whatever pixels an adjustment layer is stored with, they never show.
    if (adjustmentOf(record) != nullptr) return layered::transparentPicture(record.bounds.size());
    return layerPicture(file_, space_, record, context);
  }
  if (drawableFillOf(record).isNull()) throw layered::changedError();
  return fillPicture(file_, space_, record, context);
}

}  // namespace pixmill::psd
