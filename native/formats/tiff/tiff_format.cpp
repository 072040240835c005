#include <algorithm>

#include "core/error.h"
#include "formats/camera_raw/camera_raw.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/registry.h"
#include "formats/tiff/page_metadata.h"
#include "formats/tiff/tiff_reader.h"
#include "strips/raster.h"

namespace pixmill::tiff {
namespace {

using namespace std::string_view_literals;

constexpr uint64_t kOnePageOfMany = 2;

/// A header tells the depth of the first page alone.
bool mayBeBilevel(const PageOrigin& origin, int index) {
  return origin.reader && (origin.reader->header().depth == 1 || (index > 0 && origin.reader->header().frames > 1));
}

bool isBilevel(const Plane& grey) {
  for (int y = 0; y < grey.size().height; y++) {
    const auto isBlackOrWhite = [](uint8_t sample) { return sample == 0 || sample == 255; };
    if (!std::all_of(grey.row(y), grey.row(y) + grey.size().width, isBlackOrWhite)) return false;
  }
  return true;
}

/// Appends one page as a whole TIFF file, which is all that libvips can make of pages that differ in size.
void appendFile(const SaveRequest& request, int index, Target& target, Context& context) {
  const Value& options = request.options;
  const PageOrigin origin = request.origin(index);
  Strips page = request.strips(index);
  bool isOneBit = false;
  if (mayBeBilevel(origin, index) && page->layout().channels() == 1 && page->layout().depth == 8 &&
      options["compression"].text("") != "jpeg") {
    const auto held = rasterOf(std::move(page));
    isOneBit = isBilevel(held->planes()[0]);
    page = stripsOf(held);
  }
  SaveRequest single;
  single.strips = [&](int /*first*/) { return std::move(page); };
  single.metadata.xDensity = origin.xDensity;
  single.metadata.yDensity = origin.yDensity;
  const std::string compression = options["compression"].text(isOneBit ? "ccittfax4" : "deflate");
  saveThroughLibvips(single, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
    if (isOneBit)
      common->set("bitdepth", 1)->set("miniswhite", true)->set("predictor", VIPS_FOREIGN_TIFF_PREDICTOR_NONE);
    picture.tiffsave_target(to, common->set("compression", compression.c_str())
                                    ->set("Q", options["quality"].integer(80))
                                    ->set("bigtiff", options["bigtiff"].flag()));
  });
}

Structure fileAt(uint64_t start, Target& target) {
  return Structure([start, &target](uint64_t offset, uint64_t length) {
    Buffer bytes(length);
    if (target.readAt(start + offset, bytes.span()) < length) throw Error(ErrorCode::Internal, "a page is incomplete");
    return SharedBytes(std::move(bytes));
  });
}

/// The directory of a file that lies at `start` within another, with its offsets counted from the outer one's start.
Directory relocated(const Structure& file, uint64_t start) {
  Directory page = file.directoryAt(file.firstOffset());
  std::vector<uint64_t> strips = file.numbers(page, kStripOffsets);
  for (uint64_t& strip : strips) strip += start;
  for (auto& [tag, field] : page) field.offset += start;
  page[kStripOffsets] = offsetField(strips, file.layout());
  return page;
}

class TiffFormat final : public Format {
 public:
  TiffFormat()
      : Format({.name = "tiff",
                .title = "TIFF",
                .mimeTypes = {"image/tiff"},
                .extensions = {"tif", "tiff"},
                .signatures = {{0, "II*\0"sv}, {0, "MM\0*"sv}, {0, "II+\0"sv}, {0, "MM\0+"sv}},
                .holds = {.alpha = true, .pages = true, .profile = true, .grey = true, .cmyk = true, .depth = 16},
                .can = {.load = true, .save = true, .stream = true},
                .room = {.exif = MetadataRoom::Exif::Fields, .xmp = true, .iptc = true, .density = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    refuseCameraRaw(source);
    return openReader(source);
  }

  QualityRange qualityRange(const Value& options) const override {
    return options["compression"].text("") == "jpeg" ? QualityRange::below(options, 80) : QualityRange{};
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const auto count = static_cast<uint64_t>(request.pageCount);
    if (count > UINT16_MAX) throw Error(ErrorCode::LimitExceeded, "a TIFF holds at most 65535 pages; split the batch");
    uint64_t link = 0;
    for (int index = 0; index < request.pageCount; index++) {
      const uint64_t start = target.size();
      appendFile(request, index, target, context);
      const Metadata& metadata = request.metadata;
      if (count == 1 && metadata.exif.empty() && metadata.xmp.empty() && metadata.iptc.empty()) return;

      const Structure file = fileAt(start, target);
      const Layout& layout = file.layout();
      Directory page = relocated(file, start);
      if (index == 0) addMetadata(metadata, page, target, layout);
      if (count > 1) {
        page[kSubfileType] = fieldOf(kLong, {kOnePageOfMany}, layout);
        page[kPageNumber] = fieldOf(kShort, {static_cast<uint64_t>(index), count}, layout);
      }
      const auto [offset, nextLink] = append(page, target, layout);
      target.writeAt(index == 0 ? layout.firstLink() : link, layout.offsetBytes(offset).span());
      link = nextLink;
    }
  }
};

const RegisterFormat<TiffFormat> kRegistration;

}  // namespace
}  // namespace pixmill::tiff
