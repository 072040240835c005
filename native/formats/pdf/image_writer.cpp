#include "formats/pdf/image_writer.h"

#include <algorithm>

#include "core/error.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/lossless.h"
#include "formats/jpeg/segments.h"
#include "formats/png/chunks.h"
#include "formats/png/encoder.h"
#include "formats/registry.h"
#include "metadata/icc.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"

namespace pixmill::pdf {
namespace {

/// The parts of a JPEG file that decoding needs, so that no metadata gets past the policy. Empty if it has no end.
std::vector<ByteSpan> codedPartsOf(const SharedBytes& file) {
  const Source source(file);
  jpeg::SegmentWalker walker(source);
  std::vector<ByteSpan> parts;
  uint64_t start = 0;
  try {
    for (jpeg::Segment segment; segment.marker != jpeg::kEndOfImage;) {
      segment = walker.next();
      const bool isDropped = segment.isMetadata() && segment.marker != jpeg::kAdobeSegment;
      if (!isDropped && segment.marker != jpeg::kEndOfImage) continue;
      parts.push_back(file.span().subspan(start, segment.offset - (isDropped ? 4 : 0) - start));
      start = segment.end();
    }
  } catch (const Error&) {
    return {};
  }
  return parts;
}

/// PDF's Flate filter with a predictor takes just what a PNG file holds in its IDAT chunks.
void writeImageDataOf(ByteSpan file, Target& target) {
  for (size_t at = png::kSignature.size(); at < file.size();) {
    const auto head = png::ChunkHead::from(file.subspan(at));
    if (head.type == png::kImageData) target.write(file.subspan(at + png::ChunkHead::kSize, head.length));
    at += png::ChunkHead::kSize + head.length + png::ChunkHead::kCrcSize;
  }
}

}  // namespace

std::string ImageWriter::entriesFor(Size size, int bands, int depth, const SharedBytes& profile) {
  std::string space = bands == 1 ? "/DeviceGray" : bands == 3 ? "/DeviceRGB" : "/DeviceCMYK";
  if (profileSpaceOf(profile.span()) == (bands == 1 ? "GRAY" : bands == 3 ? "RGB " : "CMYK")) {
    if (!std::ranges::equal(profile.span(), lastProfile_.span())) {
      lastProfile_ = profile;
      lastProfileObject_ = objects_.addStream("/N " + number(bands) + " /Alternate " + space, profile.span());
    }
    space = "[/ICCBased " + referenceTo(lastProfileObject_) + "]";
  }
  return "/Type /XObject /Subtype /Image /Width " + number(size.width) + " /Height " + number(size.height) +
         " /BitsPerComponent " + number(depth) + " /ColorSpace " + space;
}

std::optional<Image> ImageWriter::copy(const Source& source, const Reader& reader) {
  const jpeg::Frame* frame = jpeg::frameOf(reader);
  const Header& header = reader.header();
  if (frame == nullptr || frame->arithmetic || header.depth != 8) return std::nullopt;
  const SharedBytes file = source.all();
  const std::vector<ByteSpan> parts = codedPartsOf(file);
  if (parts.empty()) return std::nullopt;
  jpeg::checkDecodes(source, *frame, context_);

  const int bands = static_cast<int>(frame->components.size());
  std::string entries = entriesFor(header.size, bands, 8, header.metadata.icc) + " /Filter /DCTDecode";
  if (frame->colours == jpeg::Colours::Rgb) entries += " /DecodeParms << /ColorTransform 0 >>";
  // JPEG files store inks inverted.
  if (bands == 4) entries += " /Decode [1 0 1 0 1 0 1 0]";
  const int object = objects_.addStream(entries, [&](Target& target) {
    for (const ByteSpan part : parts) target.write(part);
  });
  return Image{object, header.size, header.orientation};
}

int ImageWriter::addLossless(const VImage& picture, const std::string& moreEntries) {
  const int depth = picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16;
  const SharedBytes samples = samplesOf(picture, context_);
  Target file;
  png::encode({samples.data(), samples.size() / picture.height(), sizeOf(picture), picture.bands(), depth},
              {.reduce = false}, {}, file, context_);
  const std::string entries = entriesFor(sizeOf(picture), picture.bands(), depth, profileOf(picture)) +
                              " /Filter /FlateDecode /DecodeParms << /Predictor 15 /Colors " + number(picture.bands()) +
                              " /BitsPerComponent " + number(depth) + " /Columns " + number(picture.width()) + " >>";
  return objects_.addStream(entries + moreEntries,
                            [&](Target& target) { writeImageDataOf(file.take().span(), target); });
}

int ImageWriter::addLossy(const VImage& picture, int quality, const std::string& moreEntries) {
  SaveRequest request;
  request.strips = [&](int /*index*/) {
    return stripsOf(withBlob(withDepth(picture, 8), VIPS_META_ICC_NAME, {}), context_);
  };
  request.options.set("quality", quality);
  Target file;
  formatNamed("jpeg")->save(request, file, context_);
  const std::string entries = entriesFor(sizeOf(picture), picture.bands(), 8, profileOf(picture));
  return objects_.addStream(entries + " /Filter /DCTDecode" + moreEntries, file.take().span());
}

Image ImageWriter::encode(const VImage& picture, std::optional<int> quality) {
  VImage colour = picture;
  std::string mask;
  if (hasAlpha(picture)) {
    const VImage whole = inMemory(picture, context_);
    const VImage alpha = withBlob(whole[whole.bands() - 1], VIPS_META_ICC_NAME, {});
    // Eight bits are all that viewers use of a mask.
    if (alpha.min() < fullScaleOf(whole)) mask = " /SMask " + referenceTo(addLossless(withDepth(alpha, 8), ""));
    colour = withoutAlpha(whole);
  }
  const bool fitsJpeg = std::max(picture.width(), picture.height()) <= jpeg::kLongestSide;
  return {quality && fitsJpeg ? addLossy(colour, *quality, mask) : addLossless(colour, mask), sizeOf(picture)};
}

}  // namespace pixmill::pdf
