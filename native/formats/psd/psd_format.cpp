#include "formats/psd/psd_reader.h"
#include "formats/psd/psd_saver.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

using namespace std::string_view_literals;

class PsdFormat final : public Format {
 public:
  PsdFormat()
      : Format({.name = "psd",
                .title = "Photoshop",
                .mimeTypes = {"image/vnd.adobe.photoshop", "image/x-psd"},
                .extensions = {"psd", "psb"},
                .signatures = {{0, "8BPS\0\1"sv}, {0, "8BPS\0\2"sv}},
                .holds = {.alpha = true, .layers = true, .profile = true, .grey = true, .cmyk = true, .depth = 16},
                .can = {.load = true, .save = true},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true, .iptc = true, .density = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& context) const override {
    return std::make_unique<psd::PsdReader>(source, context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    psd::save(request, target, context);
  }
};

const RegisterFormat<PsdFormat> kRegistration;

}  // namespace
}  // namespace pixmill
