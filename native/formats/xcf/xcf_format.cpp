#include "formats/registry.h"
#include "formats/xcf/reader.h"
#include "formats/xcf/saver.h"
#include "formats/xcf/wrapper.h"

namespace pixmill::xcf {
namespace {

class XcfFormat final : public Format {
 public:
  XcfFormat()
      : Format({.name = "xcf",
                .title = "GIMP XCF",
                .mimeTypes = {"image/x-xcf", "image/x-compressed-xcf"},
                .extensions = {"xcf", "xcf.gz", "xcf.bz2", "xcf.xz", "xcfgz", "xcfbz2", "xcfxz"},
                .signatures = {{0, kMagic}},
                .holds = {.alpha = true, .layers = true, .profile = true, .grey = true, .depth = 16},
                .can = {.load = true, .save = true},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true, .density = true}}) {}

  Match sniff(ByteSpan head) const override { return sniffThroughWrapper(head); }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& context) const override {
    return std::make_unique<XcfReader>(source, context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Wrapper wrapper = wrapperNamed(request.options["wrap"].text(""));
    if (wrapper == Wrapper::None) return xcf::save(request, target, context);
    Target plain;
    xcf::save(request, plain, context);
    writeWrapped(plain.take().span(), wrapper, target, context);
  }
};

const RegisterFormat<XcfFormat> kRegistration;

}  // namespace
}  // namespace pixmill::xcf
