#include "formats/gif/gif_decoder.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class GifFormat final : public Format {
 public:
  GifFormat()
      : Format({.name = "gif",
                .title = "GIF",
                .mimeTypes = {"image/gif"},
                .extensions = {"gif"},
                .signatures = {{0, "GIF87a"}, {0, "GIF89a"}},
                .holds = {.alpha = true, .animation = true},
                .can = {.load = true, .incremental = true, .save = true}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return newGifDecoder(context);
  }

  QualityRange qualityRange(const Value& options) const override {
    return {"paletteBits", 1, options["paletteBits"].integer(8) - 1};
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
