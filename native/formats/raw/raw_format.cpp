// Samples with no header: rows from the top, interleaved, in the machine's byte order.
// `RawOptions` in lib/formats/raw.ts describes the load options.
#include "core/error.h"
#include "formats/registry.h"
#include "picture/samples.h"
#include "picture/strips.h"
#include "strips/convert.h"
#include "strips/raster.h"

namespace pixmill {
namespace {

class RawReader final : public StreamingReader {
 public:
  RawReader(Source source, const Value& options, Context& context)
      : source_(std::move(source)),
        channels_(options["channels"].integer(0)),
        isPremultiplied_(options["premultiplied"].flag()) {
    header_.size = {options["width"].integer(0), options["height"].integer(0)};
    header_.model = channels_ <= 2 ? ColourModel::Grey : ColourModel::Rgb;
    header_.hasAlpha = channels_ % 2 == 0;
    header_.depth = options["depth"].integer(8);
    header_.frames = options["frames"].integer(1);
    if (options["profile"].is<SharedBytes>()) header_.metadata.icc = options["profile"].bytes();
    check(context);
  }

  const Header& header() const override { return header_; }

  Strips strips(const LoadRequest& request, Context& context) const override {
    SharedBytes samples = source_.slice(request.frame * frameBytes(), frameBytes());
    const bool deep = header_.depth == 16;
    // A view of a larger buffer may start at an odd address.
    if (deep && reinterpret_cast<uintptr_t>(samples.data()) % 2 != 0) samples = SharedBytes::copyOf(samples.span());
    Strips pixels =
        stripsOf(rasterInfo(header_.size, {header_.model, header_.hasAlpha, header_.depth}, context), samples);
    if (!isPremultiplied_ || !header_.hasAlpha) return pixels;
    const VImage weighted = pictureOf(std::move(pixels));
    return stripsOf(unpremultiplied(weighted, weighted), context);
  }

 private:
  uint64_t frameBytes() const { return static_cast<uint64_t>(header_.size.area()) * channels_ * (header_.depth / 8); }

  void check(Context& context) const {
    const bool hasDepth = header_.depth == 8 || header_.depth == 16;
    if (header_.size.empty() || channels_ < 1 || channels_ > 4 || !hasDepth || header_.frames < 1) {
      throw Error(ErrorCode::UnsupportedFeature,
                  "raw pixels need a width, a height, 1 to 4 channels and a depth of 8 or 16");
    }
    context.checkSize(header_.size);
    if (source_.size() / header_.frames < frameBytes()) {
      throw Error(ErrorCode::Truncated, "it has " + std::to_string(source_.size()) +
                                            " bytes, too few for its raw pixels; check the size, channels and depth");
    }
  }

  Source source_;
  int channels_;
  bool isPremultiplied_;
  Header header_;
};

Strips laidOut(Strips page, const Value& options, Context& context) {
  const int depth = options["depth"].integer(8);
  const bool hasAlpha = page->layout().hasAlpha || options["rgba"].flag();
  if (depth == 8) {
    const ColourModel model = page->layout().model == ColourModel::Grey ? ColourModel::Grey : ColourModel::Rgb;
    return converted(std::move(page), {model, hasAlpha});
  }
  const VImage deep = withDepth(pictureOf(std::move(page)), depth);
  return stripsOf(hasAlpha ? withAlpha(deep) : deep, context);
}

class RawFormat final : public Format {
 public:
  // Nothing in the bytes says what they are, so no file is listed as one that it loads. `.raw` belongs to cameras.
  RawFormat()
      : Format({.name = "raw",
                .title = "Raw pixels",
                .mimeTypes = {"application/octet-stream"},
                .extensions = {"pixels"},
                .signatures = {},
                .holds = {.alpha = true, .grey = true, .depth = 16},
                .can = {.save = true}}) {}

  /// `asStored` is for a caller that knows the profile, and wants the samples left in it.
  FormatInfo::Holds holdsWith(const Value& options) const override {
    return {.alpha = true,
            .profile = options["asStored"].flag(),
            .grey = !options["rgba"].flag(),
            .depth = options["depth"].integer(8)};
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& context) const override {
    return std::make_unique<RawReader>(source, options, context);
  }

  Intake intake(const Value& options) const override { return {.readsStrips = options["depth"].integer(8) == 8}; }

  /// Pages follow one another.
  void save(const SaveRequest& request, Target& target, Context& context) const override {
    for (int index = 0; index < request.pageCount; index++) {
      const Strips page = laidOut(request.strips(index), request.options, context);
      const size_t length = page->layout().rowBytes(page->info().size.width);
      while (const Strip* strip = page->next()) {
        context.checkCancelled();
        for (int y = (*strip)[0].first; y < (*strip)[0].end(); y++) target.write({(*strip)[0].row(y), length});
      }
    }
  }
};

const RegisterFormat<RawFormat> kRegistration;

}  // namespace
}  // namespace pixmill
