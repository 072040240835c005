#include "formats/ora/ora_reader.h"
#include "formats/ora/ora_saver.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class OraFormat final : public Format {
 public:
  OraFormat()
      : Format({.name = "ora",
                .title = "OpenRaster",
                .mimeTypes = {ora::kMimeType},
                .extensions = {"ora"},
                .signatures = {{30, "mimetypeimage/openraster"}},
                .holds = {.alpha = true, .layers = true, .profile = true, .depth = 16},
                .can = {.load = true, .save = true},
                .room = {.density = true}}) {}

  Match sniff(ByteSpan head) const override {
    if (layered::hasMimeType(head, ora::kMimeType)) return Match::Yes;
    const std::string_view text = textOf(head);
    const auto has = [&](const char* name) { return text.find(name) != std::string_view::npos; };
    return text.starts_with("PK\3\4") && (has("stack.xml") || has("data/layer")) ? Match::Maybe : Match::No;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& context) const override {
    return std::make_unique<ora::OraReader>(source, context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    ora::save(request, target, context);
  }
};

const RegisterFormat<OraFormat> kRegistration;

}  // namespace
}  // namespace pixmill
