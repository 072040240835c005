#include <zlib.h>

#include <algorithm>

#include "core/error.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

constexpr double kOwnDensity = 72;
constexpr size_t kMostUnpackedBytes = size_t{256} << 20;
constexpr size_t kUnpackedStep = size_t{16} << 10;

bool isGzip(ByteSpan bytes) { return textOf(bytes).starts_with("\x1f\x8b\x08"); }

/// Unpacks gzip until it ends, fails or has given `enough`, and returns zlib's status.
int gunzip(ByteSpan packed, size_t enough, Buffer& text) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> ending(&stream, inflateEnd);
  stream.next_in = const_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(std::min<size_t>(packed.size(), UINT32_MAX));
  int status = Z_OK;
  while (status == Z_OK && text.size() < enough) {
    text.resize(text.size() + kUnpackedStep);
    stream.next_out = text.data() + text.size() - kUnpackedStep;
    stream.avail_out = kUnpackedStep;
    status = inflate(&stream, Z_NO_FLUSH);
    text.resize(text.size() - stream.avail_out);
  }
  return status;
}

Source unpacked(const Source& source) {
  if (!isGzip(source.head())) return source;
  Buffer text;
  const int status = gunzip(source.all().span(), kMostUnpackedBytes, text);
  if (status == Z_OK) throw Error(ErrorCode::LimitExceeded, "it unpacks to more than 256 MB; simplify the drawing");
  if (status == Z_BUF_ERROR) throw truncatedError();
  if (status != Z_STREAM_END) throw corruptError("its compressed data is damaged");
  return Source(SharedBytes(std::move(text)));
}

// The root element may follow a byte order mark, a declaration, and comments and a document type of any length.
Match sniffText(std::string_view text) {
  const size_t start = text.find_first_not_of("\xef\xbb\xbf \t\r\n");
  if (start == std::string_view::npos || text[start] != '<') return Match::No;
  const size_t root = std::min(text.find("<svg"), text.find("<!DOCTYPE svg"));
  if (root != std::string_view::npos) return text.find("<html") > root ? Match::Yes : Match::No;
  const size_t comment = text.rfind("<!--");
  const bool endsInComment = comment != std::string_view::npos && text.find("-->", comment) == std::string_view::npos;
  return endsInComment ? Match::Maybe : Match::No;
}

// The drawing is given as bytes with no base address, so it cannot refer to files or to the network.
class SvgReader final : public LibvipsReader {
 public:
  SvgReader(const Source& source, double density) : LibvipsReader(source), density_(density) {}

  bool looksTruncated() const override {
    const uint64_t length = std::min<uint64_t>(source().size(), 256);
    return textOf(source().slice(source().size() - length, length).span()).find("svg>") == std::string_view::npos;
  }

 private:
  VImage openPicture(const LoadRequest& request) const override {
    double scale = density_ > 0 ? density_ / kOwnDensity : 1;
    if (!request.wanted.empty()) {
      const Size own = header().size;
      scale *= std::max(1.0 * request.wanted.width / own.width, 1.0 * request.wanted.height / own.height);
    }
    return VImage::svgload_source(libvipsSource(source()), commonOptions()->set("scale", scale));
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    header.vector = true;
    header.metadata.xDensity = header.metadata.yDensity = density_;
  }

  /// 0 when none was asked for.
  double density_;
};

class SvgFormat final : public Format {
 public:
  SvgFormat()
      : Format({.name = "svg",
                .title = "SVG",
                .mimeTypes = {"image/svg+xml"},
                .extensions = {"svg", "svgz"},
                .signatures = {{0, "<svg"}},
                .holds = {.alpha = true},
                .can = {.load = true}}) {}

  Match sniff(ByteSpan head) const override {
    if (!isGzip(head)) return sniffText(textOf(head));
    Buffer text;
    gunzip(head, kUnpackedStep, text);
    return sniffText(textOf(text.span()));
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& /*context*/) const override {
    return openThroughLibvips<SvgReader>(unpacked(source), options["density"].number(0));
  }
};

const RegisterFormat<SvgFormat> kRegistration;

}  // namespace
}  // namespace pixmill
