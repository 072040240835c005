#include <zlib.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "core/content_kind.h"
#include "core/error.h"
#include "formats/libvips/failure.h"
#include "formats/libvips/libvips_reader.h"
#include "formats/libvips/streams.h"
#include "formats/registry.h"
#include "formats/svg/drawing.h"

namespace pixmill {
namespace {

constexpr double kOwnDensity = 72;
constexpr double kCssDensity = 96;
constexpr size_t kSniffedBytes = size_t{64} << 10;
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

/// Whether fontconfig has one of the families: if so, what follows them in the list makes no difference.
bool hasFontAmong(const std::string& families) {
  constexpr size_t kMostRemembered = 1024;
  static std::mutex mutex;
  static std::map<std::string, bool> answers;
  const std::lock_guard lock(mutex);
  if (const auto known = answers.find(families); known != answers.end()) return known->second;
  const auto widthWith = [&](const char* last) {
    return VImage::text("illicit", VImage::option()->set("font", (families + "," + last + ", 40").c_str())).width();
  };
  if (answers.size() == kMostRemembered) answers.clear();
  try {
    return answers[families] = widthWith("serif") == widthWith("monospace");
  } catch (const vips::VError& error) {
    hintFrom(error);
    return answers[families] = false;
  }
}

// The drawing is given as bytes with no base address, so it cannot refer to files or to the network.
class SvgReader final : public LibvipsReader {
 public:
  SvgReader(svg::Drawing drawing, double density)
      : LibvipsReader(drawing.source), drawing_(std::move(drawing)), density_(density) {}

  bool looksTruncated() const override {
    const uint64_t length = std::min<uint64_t>(source().size(), 256);
    return textOf(source().slice(source().size() - length, length).span()).find("svg>") == std::string_view::npos;
  }

  VImage load(const LoadRequest& request, Context& context) const override {
    for (const std::string& what : drawing_.undrawn) context.losses().add(ContentKind::Undrawn, what);
    for (const std::string& families : drawing_.fontLists) {
      if (!hasFontAmong(families))
        context.warn("the font " + families + " is not installed, so another stands in for it");
    }
    return LibvipsReader::load(request, context);
  }

 private:
  VImage openPicture(const LoadRequest& request) const override {
    double scale = density_ > 0 ? density_ / kOwnDensity : 1;
    if (!request.wanted.empty()) {
      const Size own = header().size;
      scale *= std::max(1.0 * request.wanted.width / own.width, 1.0 * request.wanted.height / own.height);
    }
    // CSS has 96 pixels to the inch inside the drawing. libvips multiplies the scale by that over 72, and a size in
    // inches grows by as much again.
    constexpr double kUndo = kOwnDensity / kCssDensity;
    scale *= drawing_.hasPhysicalSize ? kUndo * kUndo : kUndo;
    // The XML parser's limit on a large picture in an attribute is also its guard against entities that explode.
    return VImage::svgload_source(
        libvipsSource(source()),
        commonOptions()->set("dpi", kCssDensity)->set("scale", scale)->set("unlimited", !drawing_.declaresEntities));
  }

  void amendHeader(Header& header, const VImage& /*first*/) const override {
    header.vector = true;
    header.metadata.xDensity = header.metadata.yDensity = density_;
  }

  svg::Drawing drawing_;
  /// 0 when none was asked for.
  double density_;
};

std::unique_ptr<Reader> openDrawing(svg::Drawing drawing, double density) {
  constexpr uint64_t kParsersLimit = 10'000'000;
  if (drawing.unsizedRoot != 0) {
    svg::Drawing marked = drawing;
    marked.source = svg::withMarkAtOrigin(drawing);
    drawing.source = svg::withSize(drawing, openThroughLibvips<SvgReader>(std::move(marked), 0)->header().size);
  }
  try {
    return openThroughLibvips<SvgReader>(drawing, density);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Corrupt || !drawing.declaresEntities || drawing.source.size() < kParsersLimit) throw;
    throw Error(ErrorCode::LimitExceeded,
                "a drawing that declares XML entities is read up to 10 MB; save it as plain SVG");
  }
}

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
    if (svg::isUtf16(textOf(head)))
      return sniffText(svg::utf8Document(head.first(std::min(head.size(), kSniffedBytes))));
    if (!isGzip(head)) return sniffText(textOf(head));
    Buffer text;
    gunzip(head, kUnpackedStep, text);
    return sniffText(textOf(text.span()));
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& context) const override {
    return openDrawing(svg::prepare(unpacked(source), context), options["density"].number(0));
  }
};

const RegisterFormat<SvgFormat> kRegistration;

}  // namespace
}  // namespace pixmill
