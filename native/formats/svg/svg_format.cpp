#include <algorithm>

#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

constexpr double kOwnDensity = 72;

// The drawing is given as bytes with no base address, so it cannot refer to files or to the network.
class SvgReader final : public LibvipsReader {
 public:
  SvgReader(const Source& source, double density) : LibvipsReader(source), scale_(density / kOwnDensity) {}

  bool looksTruncated() const override {
    const uint64_t length = std::min<uint64_t>(source().size(), 256);
    return textOf(source().slice(source().size() - length, length).span()).find("svg>") == std::string_view::npos;
  }

 private:
  VImage openPicture(const LoadRequest& request) const override {
    double zoom = 1;
    if (!request.wanted.empty()) {
      const Size own = header().size;
      zoom = std::max(1.0 * request.wanted.width / own.width, 1.0 * request.wanted.height / own.height);
    }
    return VImage::svgload_source(libvipsSource(source()), commonOptions()->set("scale", scale_ * zoom));
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override { header.vector = true; }

  double scale_;
};

class SvgFormat final : public Format {
 public:
  SvgFormat()
      : Format({.name = "svg",
                .title = "SVG",
                .mimeTypes = {"image/svg+xml"},
                .extensions = {"svg"},
                .signatures = {{0, "<svg"}},
                .holds = {.alpha = true},
                .can = {.load = true}}) {}

  // The root element may follow a byte order mark, a declaration, comments and a document type.
  Match sniff(ByteSpan head) const override {
    const std::string_view text = textOf(head);
    const size_t start = text.find_first_not_of("\xef\xbb\xbf \t\r\n");
    if (start == std::string_view::npos || text[start] != '<') return Match::No;
    const size_t root = text.find("<svg");
    return root != std::string_view::npos && text.find("<html") > root ? Match::Yes : Match::No;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& /*context*/) const override {
    return openThroughLibvips<SvgReader>(source, options["density"].number(kOwnDensity));
  }
};

const RegisterFormat<SvgFormat> kRegistration;

}  // namespace
}  // namespace pixmill
