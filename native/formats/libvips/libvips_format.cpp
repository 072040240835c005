// libvips's own loaders and savers with all their arguments, for the options of sharp that our formats lack.
// lib/sharp/program.ts describes the load and save options.
#include <algorithm>

#include "core/error.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/program.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"
#include "metadata/iptc.h"

namespace pixmill {
namespace {

/// Its header's `details` are libvips's header fields.
class LoaderReader final : public LibvipsReader {
 public:
  LoaderReader(const Source& source, std::string loader, Value arguments)
      : LibvipsReader(source), loader_(std::move(loader)), arguments_(std::move(arguments)) {}

 private:
  bool isVector() const { return loader_.starts_with("svg"); }

  VImage openPicture(const LoadRequest& request) const override {
    // Without a page, a HEIF gives its primary picture.
    std::unique_ptr<vips::VOption> options(request.frame == 0 ? commonOptions() : frameOptions(request));
    setArguments(*options, loader_, arguments_);
    if (isVector() && !request.wanted.empty()) {
      const Size own = header().size;
      options->set("scale", std::max(1.0 * request.wanted.width / own.width, 1.0 * request.wanted.height / own.height));
    }
    VImage picture;
    VImage::call(loader_.c_str(), options.release()->set("source", libvipsSource(source()))->set("out", &picture));
    return picture;
  }

  void amendHeader(Header& header, const VImage& first) const override {
    header.vector = isVector();
    header.details = fieldsOf(first);
  }

  std::string loader_;
  Value arguments_;
};

SharedBytes prefixed(std::string_view prefix, const SharedBytes& block) {
  if (block.empty()) return {};
  Buffer whole;
  whole.append(bytesOf(prefix));
  whole.append(block.span());
  return SharedBytes(std::move(whole));
}

/// The saver's own `keep` argument decides what of this is written.
VImage withMetadata(const VImage& picture, const Metadata& metadata, const Value& options) {
  using namespace std::string_view_literals;
  constexpr double kMillimetresPerInch = 25.4;
  const bool isJpeg = options["saver"].text() == "jpegsave";
  const Value blocks = Value::Object{
      {VIPS_META_EXIF_NAME, prefixed("Exif\0\0"sv, options["keepsExif"].flag() ? metadata.exif : SharedBytes())},
      {VIPS_META_XMP_NAME, metadata.xmp},
      {VIPS_META_IPTC_NAME, isJpeg ? prefixed("Photoshop 3.0\0"sv, metadata.iptc) : iptcRecordsOf(metadata.iptc)}};
  VImage described = withFields(withFields(picture, blocks), options["fields"]);
  if (metadata.xDensity <= 0) return described;
  return described.copy(VImage::option()
                            ->set("xres", metadata.xDensity / kMillimetresPerInch)
                            ->set("yres", metadata.yDensity / kMillimetresPerInch));
}

class LibvipsFormat final : public Format {
 public:
  LibvipsFormat()
      : Format({.name = "libvips",
                .title = "a format of libvips",
                .mimeTypes = {},
                .extensions = {},
                .signatures = {},
                .holds = {.alpha = true, .pages = true, .profile = true, .grey = true, .cmyk = true, .depth = 16},
                .can = {},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true, .iptc = true, .density = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& /*context*/) const override {
    const char* found = vips_foreign_find_load_source(libvipsSource(source).get_source());
    if (found == nullptr) vips_error_clear();
    const std::string loader = found == nullptr ? "" : vips_nickname_find(g_type_from_name(found));
    const Value& arguments = options["loaders"][loader];
    if (arguments.isNull()) throw Error(ErrorCode::UnsupportedFormat, "libvips may not load it");
    return openThroughLibvips<LoaderReader>(source, loader, arguments);
  }

  /// The pages are the inputs of a program. Without a saver, the samples of its results are written as they are.
  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Value& options = request.options;
    std::vector<VImage> inputs;
    for (int index = 0; index < request.pageCount; index++) {
      const VImage page = request.page(index);
      inputs.push_back(supervised(options["program"]["readsRows"].flag() ? page : inMemory(page, context), context));
    }
    const std::vector<VImage> results = runProgram(options["program"], std::move(inputs));
    const std::string saver = options["saver"].text("");
    if (saver.empty()) {
      for (const VImage& result : results) target.write(samplesOf(result, context).span());
      return;
    }
    const VImage picture = withMetadata(results.at(0), request.metadata, options);
    writeThroughLibvips(target, [&](const vips::VTarget& to) {
      const std::string name = saver + "_target";
      std::unique_ptr<vips::VOption> arguments(VImage::option());
      setArguments(*arguments, name, options["args"]);
      VImage::call(name.c_str(), arguments.release()->set("in", supervised(picture, context))->set("target", to));
    });
  }
};

const RegisterFormat<LibvipsFormat> kRegistration;

}  // namespace
}  // namespace pixmill
