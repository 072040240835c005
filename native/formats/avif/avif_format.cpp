#include <algorithm>

#include "core/byte_reader.h"
#include "formats/heif/primary_item.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

class AvifReader final : public LibvipsReader {
 public:
  explicit AvifReader(const Source& source) : LibvipsReader(source), item_(heif::primaryItemOf(source)) {}

  VImage load(const LoadRequest& request, Context& context) const override {
    const VImage stored = LibvipsReader::load(request, context);
    const VImage picture = item_.isPremultiplied && hasAlpha(stored) ? unpremultiplied(stored, stored) : stored;
    return withProfile(picture, header().metadata.icc.span(), context);
  }

  bool looksTruncated() const override {
    for (uint64_t offset = 0; offset < source().size();) {
      if (source().size() - offset < 8) return true;
      const uint64_t boxSize = ByteReader(source().slice(offset, 4).span()).u32();
      if (boxSize < 8) return false;
      offset += boxSize;
      if (offset > source().size()) return true;
    }
    return false;
  }

 private:
  VImage openPicture(const LoadRequest& /*request*/) const override {
    const auto read = [file = source(), zeroed = item_.turnBytes](uint64_t offset, MutableByteSpan into) {
      const size_t count = file.read(offset, into);
      for (const uint64_t place : zeroed) {
        if (place >= offset && place - offset < count) into[place - offset] = 0;
      }
      return count;
    };
    return VImage::heifload_source(libvipsSource(source().size(), read), commonOptions());
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    // The container's own rotation, which the loader has applied unless it is told here, overrules EXIF's.
    header.orientation = item_.orientation;
    item_.addTo(header);
    header.frames = 1;
    header.decodeBytes = header.size.area() * 8;
  }

  heif::PrimaryItem item_;
};

class AvifFormat final : public Format {
 public:
  AvifFormat()
      : Format({.name = "avif",
                .title = "AVIF",
                .mimeTypes = {"image/avif"},
                .extensions = {"avif"},
                .signatures = {{4, "ftypavif"}, {4, "ftypavis"}},
                .holds = {.alpha = true, .profile = true},
                .can = {.load = true, .save = true},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true}}) {}

  // AVIF may be only one of the compatible brands.
  Match sniff(ByteSpan head) const override {
    if (head.size() < 12 || textOf(head).substr(4, 4) != "ftyp") return Match::No;
    const std::string_view box = textOf(head).substr(0, ByteReader(head).u32());
    const bool isAvif = box.find("avif") != std::string_view::npos || box.find("avis") != std::string_view::npos;
    return isAvif ? Match::Yes : Match::No;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    // lib/formats takes over an input that is refused like this.
    if (textOf(source.head()).substr(8, 4) == "avis") {
      throw Error(ErrorCode::UnsupportedFormat, "the engine does not decode animated AVIF itself");
    }
    return openThroughLibvips<AvifReader>(source);
  }

  QualityRange qualityRange(const Value& options) const override { return QualityRange::below(options, 50); }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    // libheif refuses more, in words that do not say why.
    constexpr int kLongestSide = 16384;
    const VImage page = request.page(0);
    checkLongestSide(info(), sizeOf(page), kLongestSide);
    saveAbandonably(page, request, target, context,
                    [options = request.options](const VImage& picture, const auto& to, vips::VOption* common) {
                      const bool subsample = options["subsampling"].text("4:4:4") == "4:2:0";
                      picture.heifsave_target(to, common->set("compression", VIPS_FOREIGN_HEIF_COMPRESSION_AV1)
                                                      ->set("Q", options["quality"].integer(50))
                                                      ->set("lossless", options["lossless"].flag())
                                                      ->set("effort", options["effort"].integer(4))
                                                      ->set("bitdepth", 8)
                                                      ->set("subsample_mode", subsample ? "on" : "off"));
                    });
  }
};

const RegisterFormat<AvifFormat> kRegistration;

}  // namespace
}  // namespace pixmill
