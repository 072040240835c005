#include <array>

#include "core/error.h"
#include "formats/jpeg/description.h"
#include "formats/pdf/image_writer.h"
#include "formats/registry.h"
#include "picture/libvips.h"

namespace pixmill::pdf {
namespace {

constexpr double kPointsPerInch = 72;
/// For a changed JPEG, which has been through one compression already.
constexpr int kDefaultQuality = 90;

/// Per EXIF orientation, the matrix that lays an image's unit square upright on a page of size 1.
constexpr std::array<std::array<int, 6>, 8> kUpright{{{1, 0, 0, 1, 0, 0},
                                                      {-1, 0, 0, 1, 1, 0},
                                                      {-1, 0, 0, -1, 1, 1},
                                                      {1, 0, 0, -1, 0, 1},
                                                      {0, -1, -1, 0, 1, 1},
                                                      {0, -1, 1, 0, 0, 1},
                                                      {0, 1, 1, 0, 0, 0},
                                                      {0, 1, -1, 0, 1, 0}}};

double pointsOf(int pixels, double density) { return density > 0 ? pixels * kPointsPerInch / density : pixels; }

Image addImage(int index, const PageOrigin& origin, const SaveRequest& request, ImageWriter& images) {
  const bool lossless = request.options["lossless"].flag();
  const Value& quality = request.options["quality"];
  if (!lossless && !quality.isNull()) return images.encode(request.page(index), quality.integer());
  if (origin.unchanged) {
    if (const auto copied = images.copy(*origin.unchanged, *origin.reader)) return *copied;
  }
  const bool isPhoto = !lossless && origin.reader && jpeg::frameOf(*origin.reader) != nullptr;
  return images.encode(request.page(index), isPhoto ? std::optional(kDefaultQuality) : std::nullopt);
}

int addPage(const Image& image, const PageOrigin& origin, int parent, ObjectWriter& objects) {
  const Size upright = oriented(image.size, image.orientation);
  const std::array sides{pointsOf(upright.width, origin.xDensity), pointsOf(upright.height, origin.yDensity)};
  std::string drawing;
  for (size_t i = 0; i < 6; i++) drawing += number(kUpright.at(image.orientation - 1)[i] * sides[i % 2]) + " ";
  const int contents = objects.addStream("", bytesOf(drawing + "cm /Picture Do"));
  const int page = objects.reserve();
  objects.write(page, "/Type /Page /Parent " + referenceTo(parent) + " /MediaBox [0 0 " + number(sides[0]) + " " +
                          number(sides[1]) + "] /Resources << /XObject << /Picture " + referenceTo(image.object) +
                          " >> >> /Contents " + referenceTo(contents));
  return page;
}

class PdfFormat final : public Format {
 public:
  PdfFormat()
      : Format({.name = "pdf",
                .title = "PDF",
                .mimeTypes = {"application/pdf"},
                .extensions = {"pdf"},
                .signatures = {{0, "%PDF-"}},
                .holds = {.alpha = true, .pages = true, .profile = true, .grey = true, .depth = 16},
                .can = {.save = true},
                .room = {.xmp = true, .density = true}}) {}

  // lib/formats takes over an input that is refused like this.
  std::unique_ptr<Reader> open(const Source& /*source*/, const Value& /*options*/,
                               Context& /*context*/) const override {
    throw Error(ErrorCode::UnsupportedFormat, "the engine does not draw PDF itself");
  }

  QualityRange qualityRange(const Value& options) const override { return QualityRange::below(options, 91); }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    ObjectWriter objects(target);
    ImageWriter images(objects, context);
    const int tree = objects.reserve();
    std::string pages;
    for (int index = 0; index < request.pageCount; index++) {
      context.checkCancelled();
      const PageOrigin origin = request.origin(index);
      pages += referenceTo(addPage(addImage(index, origin, request, images), origin, tree, objects)) + "\n";
    }
    objects.write(tree, "/Type /Pages /Count " + number(request.pageCount) + " /Kids [\n" + pages + "]");

    std::string entries = "/Type /Catalog /Pages " + referenceTo(tree);
    if (const SharedBytes& xmp = request.metadata.xmp; !xmp.empty()) {
      entries += " /Metadata " + referenceTo(objects.addStream("/Type /Metadata /Subtype /XML", xmp.span()));
    }
    const int catalogue = objects.reserve();
    objects.write(catalogue, entries);
    objects.finish(catalogue);
  }
};

const RegisterFormat<PdfFormat> kRegistration;

}  // namespace
}  // namespace pixmill::pdf
