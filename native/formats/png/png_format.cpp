#include "formats/libvips/libvips_saver.h"
#include "formats/png/png_decoder.h"
#include "formats/png/png_reader.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class PngFormat final : public Format {
 public:
  PngFormat()
      : Format({.name = "png",
                .title = "PNG",
                .mimeTypes = {"image/png"},
                .extensions = {"png"},
                .signatures = {{0, "\x89PNG\r\n\x1a\n"}},
                .holds = {.alpha = true, .profile = true, .grey = true, .depth = 16},
                .can = {.load = true, .incremental = true, .save = true}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return png::newDecoder(context);
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return png::openReader(source);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Value& options = request.options;
    saveThroughLibvips(request, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
      picture.pngsave_target(to, common->set("compression", options["compression"].integer(6))
                                     ->set("interlace", options["progressive"].flag())
                                     ->set("palette", options["palette"].flag())
                                     ->set("Q", options["quality"].integer(100))
                                     ->set("dither", options["dither"].number(1)));
    });
  }
};

const RegisterFormat<PngFormat> kRegistration;

}  // namespace
}  // namespace pixmill
