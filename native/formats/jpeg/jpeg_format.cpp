#include "formats/jpeg/description.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class JpegReader final : public Reader {
 public:
  explicit JpegReader(const Source& source) : source_(source), description_(jpeg::describe(source)) {}

  const Header& header() const override { return description_.header; }
  const jpeg::Frame& frame() const { return description_.frame; }

  bool looksTruncated() const override { return textOf(source_.slice(source_.size() - 2, 2).span()) != "\xff\xd9"; }

 private:
  // A reduced decode is a box filter, so Lanczos must be left at least a halving to hide it.
  int shrinkFor(Size wanted) const {
    const Size own = header().size;
    int shrink = wanted.empty() ? 1 : 8;
    while (shrink > 1 && (own.width / shrink < wanted.width * 2 || own.height / shrink < wanted.height * 2))
      shrink /= 2;
    return shrink;
  }

  VImage load(const LoadRequest& request, Context& context) const override {
    auto* options = VImage::option()->set("access", VIPS_ACCESS_SEQUENTIAL)->set("fail_on", VIPS_FAIL_ON_ERROR);
    options->set("shrink", shrinkFor(request.wanted));
    return enginePictureFrom(VImage::jpegload_source(libvipsSource(source_), options), context);
  }

  Source source_;
  jpeg::Description description_;
};

class JpegFormat final : public Format {
 public:
  JpegFormat()
      : Format({.name = "jpeg",
                .title = "JPEG",
                .mimeTypes = {"image/jpeg"},
                .extensions = {"jpg", "jpeg", "jpe", "jfif"},
                .signatures = {{0, "\xff\xd8\xff"}},
                .holds = {.profile = true, .grey = true, .cmyk = true},
                .can = {.load = true, .save = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return std::make_unique<JpegReader>(source);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Value& options = request.options;
    const bool subsample = options["subsampling"].text("4:2:0") == "4:2:0";
    saveThroughLibvips(request, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
      picture.jpegsave_target(to, common->set("Q", options["quality"].integer(80))
                                      ->set("interlace", options["progressive"].flag())
                                      ->set("optimize_coding", true)
                                      ->set("subsample_mode", subsample ? "on" : "off"));
    });
  }
};

const RegisterFormat<JpegFormat> kRegistration;

}  // namespace

const jpeg::Frame* jpeg::frameOf(const Reader& reader) {
  const auto* ours = dynamic_cast<const JpegReader*>(&reader);
  return ours == nullptr ? nullptr : &ours->frame();
}

}  // namespace pixmill
