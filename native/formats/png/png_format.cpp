#include "formats/png/png_decoder.h"
#include "formats/png/png_reader.h"
#include "formats/png/png_saver.h"
#include "formats/png/rewrap.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class PngFormat final : public Format {
 public:
  PngFormat()
      : Format({.name = "png",
                .title = "PNG",
                .mimeTypes = {"image/png", "image/apng"},
                .extensions = {"png", "apng"},
                .signatures = {{0, "\x89PNG\r\n\x1a\n"}},
                .holds = {.alpha = true, .animation = true, .profile = true, .grey = true, .depth = 16},
                .can = {.load = true, .incremental = true, .save = true, .stream = true},
                .room = {.exif = MetadataRoom::Exif::Block,
                         .xmp = true,
                         .iptc = true,
                         .texts = MetadataRoom::Texts::Any,
                         .density = true}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return png::newDecoder(context);
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return png::openReader(source);
  }

  Intake intake(const Value& /*options*/) const override { return {.readsStrips = true}; }

  QualityRange qualityRange(const Value& options) const override {
    return {"colors", 2, std::min(255, options["colors"].integer(255)), {{"palette", true}}};
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    png::save(request, target, context);
  }

  bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target) const override {
    return png::rewrap(source, metadata, policy, target);
  }
};

const RegisterFormat<PngFormat> kRegistration;

}  // namespace
}  // namespace pixmill
