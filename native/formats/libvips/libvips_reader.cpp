#include "formats/libvips/libvips_reader.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "formats/libvips/failure.h"
#include "metadata/exif.h"
#include "metadata/icc.h"
#include "metadata/iptc.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

int integerOf(const VImage& picture, const char* name, int fallback) {
  return picture.get_typeof(name) == G_TYPE_INT ? picture.get_int(name) : fallback;
}

Metadata metadataOf(const VImage& picture) {
  Metadata metadata{profileOf(picture), withoutExifPrefix(blobOf(picture, VIPS_META_EXIF_NAME)),
                    blobOf(picture, VIPS_META_XMP_NAME),
                    resourcesWithIptc(blobOf(picture, VIPS_META_IPTC_NAME).span())};
  // libvips invents a density where the file has none, but then names no unit.
  if (picture.get_typeof(VIPS_META_RESOLUTION_UNIT) != 0 && picture.xres() > 1) {
    metadata.xDensity = std::round(picture.xres() * 2540) / 100;
    metadata.yDensity = std::round(picture.yres() * 2540) / 100;
  }
  return metadata;
}

VImage inEngineSamples(const VImage& loaded, Context& context) {
  const VipsInterpretation kind = loaded.interpretation();
  const bool isLab =
      kind == VIPS_INTERPRETATION_LAB || kind == VIPS_INTERPRETATION_LABS || kind == VIPS_INTERPRETATION_LABQ;
  // libvips calls all float RGB linear sRGB, which is only the best guess for a file without a profile.
  if (kind == VIPS_INTERPRETATION_scRGB && profileSpaceOf(profileOf(loaded).span()) == "RGB ") {
    const VImage deep = withDepth(loaded, 16);
    // Kept, a linear profile would band the shadows of an 8-bit output.
    return isLinearProfile(profileOf(loaded).span()) ? toSrgb(deep, context) : deep;
  }
  if (isLab || kind == VIPS_INTERPRETATION_scRGB || kind == VIPS_INTERPRETATION_XYZ) {
    const auto space = kind == VIPS_INTERPRETATION_LABQ ? VIPS_INTERPRETATION_sRGB : VIPS_INTERPRETATION_RGB16;
    return withBlob(loaded.colourspace(space), VIPS_META_ICC_NAME, {});
  }
  const VipsBandFormat format = loaded.format();
  if (format == VIPS_FORMAT_UCHAR || format == VIPS_FORMAT_USHORT) return loaded;
  if (vips_band_format_isint(format) == 0) return withDepth(loaded.cast(VIPS_FORMAT_FLOAT), 16);
  return loaded.cast(VIPS_FORMAT_USHORT, VImage::option()->set("shift", true));
}

}  // namespace

VImage enginePictureFrom(const VImage& loaded, Context& context) {
  VImage picture = inEngineSamples(loaded, context);
  const bool deep = picture.format() == VIPS_FORMAT_USHORT;
  const bool grey = isGrey(picture) || loaded.interpretation() == VIPS_INTERPRETATION_B_W ||
                    loaded.interpretation() == VIPS_INTERPRETATION_GREY16;
  const int mostBands = grey ? 2 : colourBandsOf(picture) + 1;
  if (picture.bands() > mostBands) picture = picture.extract_band(0, VImage::option()->set("n", mostBands));
  const VipsInterpretation kind = isCmyk(picture) ? VIPS_INTERPRETATION_CMYK
                                  : grey          ? (deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W)
                                                  : (deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB);
  const SharedBytes profile = profileOf(picture);
  picture = picture.copy(VImage::option()->set("interpretation", kind));

  // Metadata travels in the Header. Left here, savers would write it whatever the policy.
  const std::unique_ptr<char*, decltype(&g_strfreev)> fields(vips_image_get_fields(picture.get_image()), g_strfreev);
  for (char** field = fields.get(); *field != nullptr; field++) {
    if (std::string_view(*field) != VIPS_META_SEQUENTIAL) picture.remove(*field);
  }
  return withProfile(picture, profile.span(), context);
}

vips::VOption* LibvipsReader::commonOptions() {
  return VImage::option()->set("access", VIPS_ACCESS_SEQUENTIAL)->set("fail_on", VIPS_FAIL_ON_ERROR);
}

vips::VOption* LibvipsReader::frameOptions(const LoadRequest& request) {
  return request.frame < 0 ? commonOptions()->set("n", -1) : commonOptions()->set("page", request.frame);
}

void LibvipsReader::readHeader() {
  try {
    startLibvips();
    const VImage first = openPicture({});
    header_.size = sizeOf(first);
    header_.orientation = std::clamp(integerOf(first, VIPS_META_ORIENTATION, 1), 1, 8);
    header_.model = isGrey(first) ? ColourModel::Grey : isCmyk(first) ? ColourModel::Cmyk : ColourModel::Rgb;
    header_.hasAlpha = hasAlpha(first);
    header_.depth = integerOf(first, VIPS_META_BITS_PER_SAMPLE, first.format() == VIPS_FORMAT_UCHAR ? 8 : 16);
    header_.indexed = integerOf(first, VIPS_META_PALETTE, 0) != 0;
    header_.frames = std::max(1, integerOf(first, VIPS_META_N_PAGES, 1));
    if (header_.frames > 1 && first.get_typeof("delay") != 0) {
      header_.delays = first.get_array_int("delay");
      header_.delays.resize(header_.frames, 100);
      header_.loop = integerOf(first, "loop", 0);
    }
    header_.metadata = metadataOf(first);
    amendHeader(header_, first);
  } catch (const vips::VError& error) {
    throw looksTruncated() ? truncatedError() : corruptError(hintFrom(error));
  }
}

VImage LibvipsReader::load(const LoadRequest& request, Context& context) const {
  if (!header_.delays.empty()) return animationFrame(request.frame, context);
  return enginePictureFrom(openPicture(request), context);
}

VImage LibvipsReader::animationFrame(int frame, Context& context) const {
  const std::lock_guard lock(mutex_);
  if (stackedFrames_.is_null() || frame < nextFrame_) stackedFrames_ = openPicture({.frame = -1});
  nextFrame_ = frame + 1;
  const auto [width, height] = header_.size;
  return inMemory(enginePictureFrom(stackedFrames_.crop(0, frame * height, width, height), context), context);
}

}  // namespace pixmill
