#include <map>

#include "core/byte_writer.h"
#include "core/content_kind.h"
#include "core/error.h"
#include "core/loss_words.h"
#include "formats/heif/primary_item.h"
#include "formats/registry.h"
#include "metadata/exif.h"
#include "picture/colour.h"
#include "strips/raster.h"

// The engine's side of the formats that are written in JavaScript; lib/formats/bridge holds the other.

namespace pixmill {
namespace {

Size sizeIn(const Value& value) { return {value["width"].integer(0), value["height"].integer(0)}; }
SharedBytes bytesIn(const Value& value) { return value.is<SharedBytes>() ? value.bytes() : SharedBytes(); }

Header headerIn(const Value& value) {
  Header header;
  header.size = sizeIn(value);
  header.orientation = value["orientation"].integer(1);
  header.model = value["grey"].flag() ? ColourModel::Grey : ColourModel::Rgb;
  header.hasAlpha = value["alpha"].flag();
  header.depth = value["depth"].integer(8);
  header.vector = value["vector"].flag();
  header.frames = value["frames"].integer(1);
  for (const Value& size : value["pageSizes"].items()) {
    header.pageSizes.push_back(oriented(sizeIn(size), header.orientation));
  }
  header.metadata.icc = bytesIn(value["profile"]);
  header.metadata.exif = withoutExifPrefix(bytesIn(value["exif"]));
  header.metadata.xmp = bytesIn(value["xmp"]);
  const ExifFacts facts = readExifFacts(header.metadata.exif.span());
  header.metadata.xDensity = value["density"]["x"].number(facts.xDensity);
  header.metadata.yDensity = value["density"]["y"].number(facts.yDensity);
  if (value["lossless"].flag()) header.contents.push_back({ContentKind::Lossless});
  if (const SharedBytes start = bytesIn(value["heif"]); !start.empty())
    heif::primaryItemOf(Source(start)).addTo(header);
  return header;
}

/// Pictures that JavaScript has decoded. Each one's samples are in the options, or else at an offset of the source.
class DecodedReader final : public StreamingReader {
 public:
  DecodedReader(Source source, const Value& options)
      : source_(std::move(source)), header_(headerIn(options["header"])) {
    for (const Value& picture : options["pictures"].items()) pictures_[picture["frame"].integer()] = picture;
  }

  const Header& header() const override { return header_; }

  Strips strips(const LoadRequest& request, Context& context) const override {
    const Value& picture = pictures_.at(request.frame);
    for (const Value& loss : picture["losses"].items()) {
      const auto [kind, detail] = contentFrom(loss);
      context.losses().add(kind, detail);
    }
    const SharedBytes profile = bytesIn(picture["profile"]);
    const Size size = sizeIn(picture);
    const int channels = picture["channels"].integer();
    const bool deep = picture["depth"].integer(8) == 16;
    const SharedBytes samples =
        picture["data"].isNull()
            ? source_.slice(static_cast<uint64_t>(picture["offset"].number()), size.area() * channels * (deep ? 2 : 1))
            : picture["data"].bytes();
    const PixelLayout layout{channels <= 2 ? ColourModel::Grey : ColourModel::Rgb, channels % 2 == 0, deep ? 16 : 8};
    if (profile.empty()) return stripsOf(rasterInfo(size, layout, context), samples);
    return stripsOf({size, layout, profileFits(profile.span(), layout.model, context) ? profile : SharedBytes()},
                    samples);
  }

 private:
  Source source_;
  Header header_;
  std::map<int, Value> pictures_;
};

/// A length, the bytes, and a zero to keep what follows at an even offset.
void writeBlock(ByteSpan bytes, Target& target) {
  ByteWriter length;
  length.u64(bytes.size());
  target.write(length.span());
  target.write(bytes);
  if (bytes.size() % 2 == 1) target.write(bytesOf({"\0", 1}));
}

/// Takes decoded pictures in, and gives prepared ones out.
class PixelsFormat final : public Format {
 public:
  PixelsFormat()
      : Format({.name = "script-pixels",
                .title = "decoded pixels",
                .mimeTypes = {},
                .extensions = {},
                .signatures = {{0, "pixmill pixels"}},
                .holds = {},
                .can = {},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true, .density = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& /*context*/) const override {
    return std::make_unique<DecodedReader>(source, options);
  }

  FormatInfo::Holds holdsWith(const Value& options) const override {
    return {.alpha = options["alpha"].flag(),
            .profile = options["profile"].flag(),
            .grey = options["grey"].flag(),
            .depth = options["depth"].integer(8)};
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    ByteWriter density;
    density.f32(static_cast<float>(request.metadata.xDensity));
    density.f32(static_cast<float>(request.metadata.yDensity));
    for (const ByteSpan block : {density.span(), request.metadata.exif.span(), request.metadata.xmp.span()}) {
      writeBlock(block, target);
    }
    for (int index = 0; index < request.pageCount; index++) {
      const VImage page = request.page(index);
      ByteWriter shape;
      for (const int number :
           {page.width(), page.height(), page.bands(), page.format() == VIPS_FORMAT_UCHAR ? 8 : 16}) {
        shape.u32(number);
      }
      writeBlock(shape.span(), target);
      writeBlock(profileOf(page).span(), target);
      writeBlock(samplesOf(page, context).span(), target);
    }
  }
};

const RegisterFormat<PixelsFormat> kRegistration;

}  // namespace
}  // namespace pixmill
