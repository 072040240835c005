#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class GifReader final : public LibvipsReader {
 public:
  explicit GifReader(const Source& source) : LibvipsReader(source) {}

  bool looksTruncated() const override { return source().slice(source().size() - 1, 1).data()[0] != ';'; }

 private:
  VImage openPicture(const LoadRequest& request) const override {
    return VImage::gifload_source(libvipsSource(source()), frameOptions(request));
  }
};

class GifFormat final : public Format {
 public:
  GifFormat()
      : Format({.name = "gif",
                .title = "GIF",
                .mimeTypes = {"image/gif"},
                .extensions = {"gif"},
                .signatures = {{0, "GIF87a"}, {0, "GIF89a"}},
                .holds = {.alpha = true, .animation = true},
                .can = {.load = true, .save = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return openThroughLibvips<GifReader>(source);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Value& options = request.options;
    saveThroughLibvips(request, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
      picture.gifsave_target(to, common->set("effort", options["effort"].integer(7))
                                     ->set("dither", options["dither"].number(1))
                                     ->set("bitdepth", options["paletteBits"].integer(8))
                                     ->set("interlace", options["progressive"].flag())
                                     ->set("keep_duplicate_frames", true));
    });
  }
};

const RegisterFormat<GifFormat> kRegistration;

}  // namespace
}  // namespace pixmill
