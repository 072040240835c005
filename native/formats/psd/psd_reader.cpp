#include "formats/psd/psd_reader.h"

#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/output_layer.h"
#include "formats/psd/adjustment.h"
#include "formats/psd/colour_lookup.h"
#include "formats/psd/comps.h"
#include "formats/psd/fill.h"
#include "formats/psd/mask.h"
#include "formats/psd/paint.h"
#include "formats/psd/pixels.h"
#include "formats/psd/placed.h"
#include "formats/psd/tree.h"
#include "metadata/exif.h"
#include "metadata/iptc.h"

namespace pixmill::psd {
namespace {

ColourModel modelOf(const ColourSpace& space) {
  if (space.mode() == Mode::Lab) return ColourModel::Lab;
  return space.bands() == 1 ? ColourModel::Grey : space.bands() == 4 ? ColourModel::Cmyk : ColourModel::Rgb;
}

/// IPTC, and the paths of a document that is cut out by one of them.
SharedBytes travellingResources(const File& file) {
  std::vector<ImageResource> all;
  all.reserve(file.resources.size());
  for (const Resource& each : file.resources) all.push_back({each.id, each.name, each.data});
  const bool isClipped = std::ranges::any_of(all, &ImageResource::namesClippingPath);
  std::erase_if(all, [&](const ImageResource& each) {
    return each.id != ImageResource::kIptc && !(isClipped && (each.isPath() || each.namesClippingPath()));
  });
  return blockOf(all);
}

Metadata metadataOf(const File& file, const ColourSpace& space) {
  Metadata metadata{.icc = space.profile(),
                    .exif = withoutExifPrefix(file.resource(resource::kExif)),
                    .xmp = file.resource(resource::kXmp),
                    .iptc = travellingResources(file)};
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

PsdReader::PsdReader(const Source& source, Context& context) : document_(parseFile(source, context)) {
  header_.size = file().size;
  header_.model = modelOf(space());
  header_.depth = file().depth;
  header_.indexed = file().mode == Mode::Indexed;
  header_.layers = layerTreeOf(document_);
  header_.layerComps = layerCompsOf(document_, header_.layers);
  header_.hasStoredComposite = !header_.layers.empty() && hasRealMerged(file());
  header_.hasAlpha = hasMergedAlpha(file(), space()) || (!header_.layers.empty() && !header_.hasStoredComposite) ||
                     (header_.indexed && file().resource(resource::kTransparentIndex).size() >= 2);
  header_.metadata = metadataOf(file(), space());
  header_.details.set("large", file().large);
  if (file().mode == Mode::Duotone)
    header_.warnings.emplace_back("its duotone inks cannot be rendered; it reads as grey");
  if (file().mode == Mode::Multichannel) {
    header_.warnings.emplace_back("its spot inks cannot be rendered; its first channels read as process inks");
  }
}

VImage PsdReader::load(const LoadRequest& /*request*/, Context& context) const {
  return mergedPicture(file(), space(), context);
}

VImage PsdReader::loadLayer(const Value& ref, Context& context) const {
  const Size asked = layered::rectOf(ref).size();
  if (!ref["paint"].isNull()) {
    const std::vector<Point> origin = layered::pointsFrom(ref["origin"]);
    const PaintFrame frame{asked, layered::rectOf(ref["box"]), origin.empty() ? Point{} : origin[0],
                           ref["scale"].number(1)};
    return paintPicture(ref["paint"], frame, space(), document_.patterns, context);
  }
  const Record& record = layered::referredTo(file().records, ref["record"].integer());
  if (ref["lookup"].flag()) return lookupPicture(document_, record, context);
  if (ref["outline"].flag()) {
    const Fill fill(document_, record);
    return fill.outlinePicture(Area(record.bounds.empty() ? fill.bounds() : record.bounds).part(ref["part"]), asked,
                               context);
  }
  if (!ref["mask"].flag()) return contentPicture(record, asked, ref["part"], context);
  const Mask mask(file(), record);
  if (mask.hidesNothing()) throw layered::changedError();
  return mask.picture(file(), asked.empty() ? mask.bounds().size() : asked, context);
}

/// The stored pixels serve unless there are none, or another size is asked of a layer that can be drawn anew.
VImage PsdReader::contentPicture(const Record& record, Size size, const Value& part, Context& context) const {
  const bool isStored = !record.bounds.empty() && !hasSoftOutline(record);
  const auto sizeFor = [&](const Rect& area) {
    if (area.empty()) throw layered::changedError();
    return size.empty() ? area.size() : size;
  };
  // Whatever pixels an adjustment layer is stored with, they never show.
  if (adjustmentOf(record) != nullptr) return layered::transparentPicture(sizeFor(record.bounds));
  if (isFill(record) && (!isStored || !size.empty())) {
    const Fill fill(document_, record);
    const Rect area = isStored ? record.bounds : fill.bounds();
    if (fill.isDrawable()) return fill.picture(Area(area).part(part), sizeFor(area), context);
  } else if (isPlaced(record) && (!isStored || !size.empty())) {
    if (const Value placement = placementOf(record); canDrawPlaced(document_, placement)) {
      const Rect area = isStored ? record.bounds : boundsOfPlacement(placement);
      VImage drawn = placedPicture(document_, placement, area, sizeFor(area), context);
      if (!drawn.is_null()) return drawn;
      if (!isStored)
        throw Error(ErrorCode::UnsupportedFeature,
                    "a smart object in it has no flat picture; save it with Maximize Compatibility");
    }
  }
  const Size wanted = sizeFor(record.bounds);
  return layered::scaledTo(layerPicture(file(), space(), record, context), wanted);
}

}  // namespace pixmill::psd
