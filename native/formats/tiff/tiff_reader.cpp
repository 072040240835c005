#include "formats/tiff/tiff_reader.h"

#include <algorithm>
#include <set>

#include "core/error.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/streams.h"
#include "formats/tiff/exif_fields.h"
#include "picture/orientation.h"
#include "picture/samples.h"

namespace pixmill::tiff {
namespace {

constexpr size_t kMostPages = 65535;
constexpr uint64_t kSeparatePlanes = 2;
constexpr uint64_t kAssociatedAlpha = 1;
constexpr auto kSubsampling = static_cast<Tag>(530);
enum Photometric : uint8_t { kBlackIsZero = 1, kRgb = 2, kInks = 5, kYCbCr = 6, kSignedLab = 8, kOffsetLab = 9 };
enum Compression : uint8_t { kOldJpeg = 6, kJpeg = 7 };

struct Page {
  uint64_t offset;
  Size size;
  int orientation;
};

/// Empty for a compression that libvips's copy of libtiff may know.
std::string_view unsupportedCompression(uint64_t code) {
  switch (code) {
    case 34661: return "JBIG";
    case 34712: return "JPEG 2000";
    case 34887: return "LERC";
    case 34925: return "LZMA";
    case 50000: return "Zstandard";
    case 50002: return "JPEG XL";
    default: return {};
  }
}

/// The three colour bands of 8-bit Lab or YCbCr, as sRGB.
VImage srgbFrom(const VImage& stored, uint64_t model) {
  if (model == kYCbCr) {
    const VImage matrix = VImage::new_matrixv(3, 3, 1., 0., 1.402, 1., -0.344136, -0.714136, 1., 1.772, 0.);
    return (stored.linear({1, 1, 1}, {0, -128, -128}).recomb(matrix) + 0.5).cast(VIPS_FORMAT_UCHAR);
  }
  const VImage offset = model == kSignedLab ? stored ^ std::vector<double>{0, 128, 128} : stored;
  return offset.linear({100.0 / 255, 1, 1}, {0, -128, -128})
      .copy(VImage::option()->set("interpretation", VIPS_INTERPRETATION_LAB))
      .colourspace(VIPS_INTERPRETATION_sRGB);
}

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

class TiffReader final : public LibvipsReader {
 public:
  explicit TiffReader(const Source& source)
      : LibvipsReader(source),
        file_([source](uint64_t offset, uint64_t length) { return source.slice(offset, length); }) {
    std::set<uint64_t> seen;
    uint64_t offset = file_.firstOffset();
    uint64_t directoryBytes = 0;
    while (offset != 0 && seen.insert(offset).second && addPage(offset)) {
      directoryBytes += file_.lengthAt(offset);
      if (directoryBytes > source.size()) throw corruptError("the directories of its pages overlap");
      offset = file_.offsetAfter(offset);
    }
    if (pages_.empty()) throw corruptError("it has no page");
  }

  VImage load(const LoadRequest& request, Context& context) const override {
    const Page& page = pages_.at(request.frame);
    if (lacksPixels(page)) throw truncatedError();
    const VImage picture = LibvipsReader::load(request, context);
    return page.orientation == header().orientation ? picture : reoriented(picture, page.orientation, context);
  }

 private:
  bool addPage(uint64_t offset) {
    const Directory page = file_.directoryAt(offset);
    const auto side = [&](Tag tag) {
      return static_cast<int>(std::min<uint64_t>(file_.number(page, tag, 0), INT32_MAX));
    };
    const Size size{side(kWidth), side(kHeight)};
    if (size.empty()) return false;
    if (pages_.size() == kMostPages) throw Error(ErrorCode::LimitExceeded, "it has more than 65535 pages; split it");
    // libtiff would go on without some of these, and give the wrong colours.
    for (const Tag tag :
         {kBitsPerSample, kStripOffsets, kStripSizes, kTileOffsets, kTileSizes, kColourMap, kJpegTables, kIccProfile}) {
      const auto field = page.find(tag);
      if (field != page.end() && field->second.values.empty() &&
          !holds(field->second.offset, field->second.byteCount())) {
        throw truncatedError();
      }
    }
    const uint64_t orientation = file_.number(page, kOrientation, 1);
    pages_.push_back({offset, size, orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation) : 1});
    return true;
  }

  bool holds(uint64_t offset, uint64_t length) const {
    return offset <= source().size() && length <= source().size() - offset;
  }

  bool lacksPixels(const Page& page) const {
    const Directory fields = file_.directoryAt(page.offset);
    const bool isTiled = fields.contains(kTileOffsets);
    const auto offsets = file_.numbers(fields, isTiled ? kTileOffsets : kStripOffsets);
    auto sizes = file_.numbers(fields, isTiled ? kTileSizes : kStripSizes);
    // Some writers overstate the size of a single plain strip.
    if (!isTiled && sizes.size() == 1 && file_.number(fields, kCompression, 1) == 1) {
      const uint64_t bits = file_.number(fields, kBitsPerSample, 1) * file_.number(fields, kSamplesPerPixel, 1);
      sizes[0] = std::min(sizes[0], (bits * page.size.width + 7) / 8 * page.size.height);
    }
    for (size_t i = 0; i < std::min(offsets.size(), sizes.size()); i++) {
      if (!holds(offsets[i], sizes[i])) return true;
    }
    return false;
  }

  VImage decode(const Directory& page) const {
    return VImage::tiffload_source(withOnly(page, source(), file_.layout()), commonOptions());
  }

  VImage openPicture(const LoadRequest& request) const override {
    const Directory page = file_.directoryAt(pages_.at(request.frame).offset);
    if (const auto name = unsupportedCompression(file_.number(page, kCompression, 1)); !name.empty()) {
      throw Error(ErrorCode::UnsupportedFeature,
                  "it is a TIFF with " + std::string(name) + " compression; save it with Deflate or LZW");
    }
    if (const uint64_t bits = file_.number(page, kBitsPerSample, 1); bits > 32 || !std::has_single_bit(bits)) {
      throw Error(ErrorCode::UnsupportedFeature,
                  "it is a TIFF with " + std::to_string(bits) + " bits a sample; save it with 8, 16 or 32");
    }
    return needsOwnConversion(page) ? converted(page) : samplesIn(page);
  }

  // libvips fails on Lab of 8 bits, and takes YCbCr for RGB unless it is subsampled or JPEG.
  bool needsOwnConversion(const Directory& page) const {
    if (file_.number(page, kBitsPerSample, 1) != 8 || file_.number(page, kSamplesPerPixel, 1) < 3) return false;
    const uint64_t model = file_.number(page, kPhotometric, kRgb);
    if (model != kYCbCr) return model == kSignedLab || model == kOffsetLab;
    const uint64_t compression = file_.number(page, kCompression, 1);
    return compression != kOldJpeg && compression != kJpeg &&
           file_.numbers(page, kSubsampling) == std::vector<uint64_t>{1, 1};
  }

  VImage converted(Directory page) const {
    const uint64_t model = file_.number(page, kPhotometric, kRgb);
    page[kPhotometric] = fieldOf(kShort, {kRgb}, file_.layout());
    if (model != kYCbCr) page.erase(kIccProfile);
    const VImage stored = samplesIn(page);
    const VImage colour = srgbFrom(stored.extract_band(0, VImage::option()->set("n", 3)), model);
    return stored.bands() > 3 ? colour.bandjoin(stored[3]) : colour;
  }

  VImage samplesIn(const Directory& page) const {
    const bool hasTiledPlanes = page.contains(kTileOffsets) && file_.number(page, kSamplesPerPixel, 1) > 1 &&
                                file_.number(page, kPlanarConfiguration, 1) == kSeparatePlanes;
    return hasTiledPlanes ? joinPlanes(page) : decode(page);
  }

  /// One plane of a page, as a grey page.
  Directory planeOf(Directory page, size_t plane) const {
    const Layout& layout = file_.layout();
    const uint64_t planes = file_.number(page, kSamplesPerPixel, 1);
    for (const Tag tag : {kTileOffsets, kTileSizes}) {
      const std::vector<uint64_t> all = file_.numbers(page, tag);
      const auto own = std::span(all).subspan(all.size() / planes * plane, all.size() / planes);
      if (own.empty()) throw corruptError("a plane has no tiles");
      page[tag] = offsetField({own.begin(), own.end()}, layout);
    }
    for (const Tag tag : {kBitsPerSample, kSampleFormat})
      page[tag] = fieldOf(kShort, {file_.number(page, tag, 1)}, layout);
    for (const Tag tag : {kSamplesPerPixel, kPlanarConfiguration}) page[tag] = fieldOf(kShort, {1}, layout);
    page[kPhotometric] = fieldOf(kShort, {kBlackIsZero}, layout);
    for (const Tag tag :
         {kExtraSamples, kMinSample, kMaxSample, kSignedMinSample, kSignedMaxSample, kTransferFunction}) {
      page.erase(tag);
    }
    return page;
  }

  // libvips reads separate planes only from strips.
  VImage joinPlanes(const Directory& page) const {
    const uint64_t model = file_.number(page, kPhotometric, kRgb);
    const uint64_t colours = model == kInks ? 4 : model == kRgb ? 3 : 1;
    const uint64_t samples = file_.number(page, kSamplesPerPixel, 1);
    if ((colours == 1 && model != kBlackIsZero) || samples < colours) {
      throw Error(ErrorCode::UnsupportedFeature,
                  "it is a TIFF in tiled planes that are not grey, RGB or CMYK; save it with interleaved samples");
    }
    std::vector<VImage> planes;
    for (size_t plane = 0; plane < std::min(samples, colours + 1); plane++)
      planes.push_back(decode(planeOf(page, plane)));
    VImage joined = VImage::bandjoin(planes);
    if (colours > 1) {
      const VipsInterpretation rgb = joined.format() == VIPS_FORMAT_FLOAT    ? VIPS_INTERPRETATION_scRGB
                                     : joined.format() == VIPS_FORMAT_USHORT ? VIPS_INTERPRETATION_RGB16
                                                                             : VIPS_INTERPRETATION_sRGB;
      joined = joined.copy(VImage::option()->set("interpretation", model == kInks ? VIPS_INTERPRETATION_CMYK : rgb));
    }
    const bool isWeighted = samples > colours && file_.number(page, kExtraSamples, 0) == kAssociatedAlpha;
    return isWeighted ? unpremultiplied(joined, joined) : joined;
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    const Page& first = pages_[0];
    // Pages that differ in orientation are turned in `load`.
    const bool turnAlike = std::ranges::count(pages_, first.orientation, &Page::orientation) == std::ssize(pages_);
    header.orientation = turnAlike ? first.orientation : 1;
    if (!turnAlike && first.orientation >= 5) {
      header.size = oriented(header.size, first.orientation);
      std::swap(header.metadata.xDensity, header.metadata.yDensity);
    }
    header.frames = static_cast<int>(pages_.size());
    std::vector<Size> sizes;
    sizes.reserve(pages_.size());
    for (const Page& page : pages_) sizes.push_back(oriented(page.size, page.orientation));
    if (std::ranges::count(sizes, sizes[0]) < std::ssize(sizes)) header.pageSizes = std::move(sizes);
    header.metadata.exif = exifOf(file_, file_.directoryAt(first.offset));
  }

  Structure file_;
  std::vector<Page> pages_;
};

}  // namespace

std::unique_ptr<Reader> openReader(const Source& source) { return openThroughLibvips<TiffReader>(source); }

}  // namespace pixmill::tiff
