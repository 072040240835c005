#include <algorithm>

#include "core/byte_reader.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

using namespace std::string_view_literals;

class TiffReader final : public LibvipsReader {
 public:
  explicit TiffReader(const Source& source) : LibvipsReader(source) {}

  // Most writers put the first directory last, so a cut takes it.
  bool looksTruncated() const override {
    if (source().size() < 16) return true;
    ByteReader start(source().head(), source().head()[0] == 'I' ? std::endian::little : std::endian::big);
    start.skip(2);
    if (start.u16() == 42) return start.u32() >= source().size();
    start.skip(4);
    return start.u64() >= source().size();
  }

 private:
  VImage openPicture(const LoadRequest& request) const override {
    return VImage::tiffload_source(libvipsSource(source()), frameOptions(request));
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    std::vector<Size> sizes{header.uprightSize()};
    for (int page = 1; page < header.frames; page++) {
      sizes.push_back(oriented(sizeOf(openPicture({.frame = page})), header.orientation));
    }
    if (std::ranges::count(sizes, sizes[0]) < std::ssize(sizes)) header.pageSizes = std::move(sizes);
  }
};

class TiffFormat final : public Format {
 public:
  TiffFormat()
      : Format({.name = "tiff",
                .title = "TIFF",
                .mimeTypes = {"image/tiff"},
                .extensions = {"tif", "tiff"},
                .signatures = {{0, "II*\0"sv}, {0, "MM\0*"sv}, {0, "II+\0"sv}, {0, "MM\0+"sv}},
                .holds = {.alpha = true, .pages = true, .profile = true, .grey = true, .cmyk = true, .depth = 16},
                .can = {.load = true, .save = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return openThroughLibvips<TiffReader>(source);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Value& options = request.options;
    const std::string compression = options["compression"].text("deflate");
    saveThroughLibvips(request, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
      picture.tiffsave_target(to, common->set("compression", compression.c_str())
                                      ->set("Q", options["quality"].integer(80))
                                      ->set("bigtiff", options["bigtiff"].flag()));
    });
  }
};

const RegisterFormat<TiffFormat> kRegistration;

}  // namespace
}  // namespace pixmill
