#include "formats/kra/kra_reader.h"
#include "formats/layered/zip_reader.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class KraFormat final : public Format {
 public:
  KraFormat()
      : Format({.name = "kra",
                .title = "Krita",
                .mimeTypes = {"application/x-krita"},
                .extensions = {"kra", "krz"},
                .signatures = {{30, "mimetypeapplication/x-kr"}},
                .holds = {.alpha = true, .layers = true, .profile = true, .grey = true, .cmyk = true, .depth = 16},
                .can = {.load = true}}) {}

  Match sniff(ByteSpan head) const override {
    // "x-krita" as a rule; some versions wrote "x-kra".
    return layered::hasMimeType(head, "application/x-kr") ? Match::Yes : Match::No;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& context) const override {
    return kra::openReader(source, context);
  }
};

const RegisterFormat<KraFormat> kRegistration;

}  // namespace
}  // namespace pixmill
