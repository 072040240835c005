#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/context.h"
#include "core/source.h"
#include "core/target.h"
#include "core/turn.h"
#include "core/value.h"
#include "formats/decoder.h"
#include "formats/header.h"
#include "strips/strip_source.h"

namespace vips {
class VImage;
}

namespace pixmill {

// A picture in the engine is a VImage that is grey, RGB or CMYK; 8 or 16 bit; with alpha last and not premultiplied;
// and with its ICC profile attached unless it is sRGB. Layers may also be float, with alpha and white at 1.

struct LoadRequest {
  int frame = 0;
  /// Empty, or the size (in stored orientation) that the caller will scale to. A module may then give any size
  /// that leaves the scaler enough to work with: a reduced decode, a thumbnail, a vector drawing at that very size.
  Size wanted;

  // The rest is for `Reader::strips`.
  /// The caller resizes the picture or wants YCbCr, and so takes planes as the file has them, each on its own grid.
  bool takesPlanes = false;
  /// What the caller will scale chroma planes to, where there is a `wanted`.
  Size wantedChroma;
  /// Empty, or all the pixels that the caller will look at. Rows outside it may be left out, and columns be garbage.
  Rect region;
  /// Allows a reduction that only ordinary pictures bear, by a source that throws `Aliasing` where it meets another.
  bool mayReduceBoldly = false;
};

/// The picture has a pattern so fine that a bold reduction would turn it into moire. It is then read again.
struct Aliasing {};

/// `Whole` may read every byte of a file to find what a `Quick` look at its ends would miss.
enum class Scrutiny { Quick, Whole };

/// An input whose header has been read. Jobs may share one, so its methods are safe on any thread.
class Reader {
 public:
  virtual ~Reader() = default;
  virtual const Header& header() const = 0;
  /// In stored orientation. The picture may decode lazily, and then only from top to bottom, once.
  virtual vips::VImage load(const LoadRequest& request, Context& context) const = 0;
  /// The same picture, which is how the engine reads it. The default wraps `load`. The source may outlive the reader.
  virtual Strips strips(const LoadRequest& request, Context& context) const;
  /// The pixels of the layer or mask with this `ref`, at its own size, readable in any order.
  virtual vips::VImage loadLayer(const Value& ref, Context& context) const;
  /// `Header::contents`, and whatever else it would have slowed reading the header to look for.
  virtual Contents contents(Scrutiny /*scrutiny*/) const { return header().contents; }
  /// Asked after libvips has failed on this input, to tell a cut file from a damaged one.
  virtual bool looksTruncated() const { return false; }

 protected:
  /// With the header's profile, or with a warning where that does not fit the layout.
  RasterInfo rasterInfo(Size size, const PixelLayout& layout, Context& context) const;
};

/// A reader that decodes without libvips. Its `load` wraps `strips`.
class StreamingReader : public Reader {
 public:
  vips::VImage load(const LoadRequest& request, Context& context) const final;
  Strips strips(const LoadRequest& request, Context& context) const override = 0;
};

/// Where one page of an output comes from.
struct PageOrigin {
  /// Pixels per inch, upright; 0 when unknown.
  double xDensity = 0;
  double yDensity = 0;
  /// The input that the page is made from; null for a page made from none.
  std::shared_ptr<const Reader> reader;
  /// That input's bytes, when the page is its picture with nothing changed but the orientation.
  std::optional<Source> unchanged;
};

struct SaveRequest {
  /// At least 1; more only for a format that holds pages or animation, and for the sizes of an icon.
  int pageCount = 1;
  /// Gives a page, already reduced to what the format holds. It is in any layout, and `converted` makes the one that
  /// the saver needs. Ask for each once, in order, and let it go before the next.
  std::function<Strips(int index)> strips;
  /// The same as a libvips picture.
  vips::VImage page(int index) const;
  /// Decodes nothing. A saver that can use `unchanged` need not ask for that page.
  std::function<PageOrigin(int index)> origin;
  /// Milliseconds per page; empty unless the pages are an animation.
  std::vector<int> delays;
  int loop = 0;
  /// The format's save options, as declared in lib/formats.
  Value options;
  /// Filtered by the policy and fitted to `FormatInfo::room`. The profile is the one attached to the page, not
  /// `metadata.icc`.
  Metadata metadata;
  /// sRGB and alpha, 0 to 255: what a saver flattens on when its options leave no room for alpha.
  std::vector<double> background{255, 255, 255, 255};

  /// Null, or for a format that holds layers the tree to write; page 0 is then the flat picture.
  Value layers;
  /// The pixels that `layers` refers to by index.
  std::function<vips::VImage(int index)> layerPixels;
  /// The input, when it is of this same format, so that what was not edited can be kept.
  const Reader* original = nullptr;
  /// Where a saver notes what it leaves out of `layers`. The rest of the account is taken from the file that it wrote.
  std::shared_ptr<Ledger> losses = std::make_shared<Ledger>();
};

struct Signature {
  size_t offset;
  std::string_view bytes;
};

struct FormatInfo {
  struct Holds {
    bool alpha = false;
    bool layers = false;
    bool pages = false;
    bool animation = false;
    bool profile = false;
    bool grey = false;
    bool cmyk = false;
    /// The most bits per sample.
    int depth = 8;
  };
  struct Abilities {
    bool load = false;
    /// Yields rows before the last byte has arrived.
    bool incremental = false;
    bool save = false;
    /// Loads its usual files without libvips.
    bool stream = false;
  };

  std::string_view name;
  std::string_view title;
  std::vector<std::string_view> mimeTypes;
  /// Lower case, the usual one first. A format with none is the engine's own, and is not listed.
  std::vector<std::string_view> extensions;
  /// Any one of them identifies the format.
  std::vector<Signature> signatures;
  Holds holds;
  Abilities can;
  MetadataRoom room;
};

/// What a saver does best with.
struct Intake {
  /// It reads `SaveRequest::strips` itself, with no help from libvips.
  bool readsStrips = false;
  /// Set when it encodes YCbCr, which can then come from the decoder with no trip through RGB.
  std::optional<Size> chromaStep;
};

/// The save option that trades quality for bytes, and its values below the one that the options state.
struct QualityRange {
  /// Empty when there is none.
  std::string_view option;
  int lowest = 1;
  int highest = 0;
  /// What else must be set for it to count.
  Value::Object implied;

  /// For the options `quality`, `minQuality` and `lossless`.
  static QualityRange below(const Value& saveOptions, int usualQuality);
};

/// A way to write an input again without decoding it.
struct Transcoding {
  int channels = 0;
  uint64_t memory = 0;
  std::function<void(Target& target, Context& context)> write;
};

enum class Match { No, Maybe, Yes };

/// One file format. A module overrides what it can do, and says so in `FormatInfo::can`.
class Format {
 public:
  explicit Format(FormatInfo info) : info_(std::move(info)) {}
  virtual ~Format() = default;

  const FormatInfo& info() const { return info_; }
  /// What pages are reduced to before `save` gets them.
  virtual FormatInfo::Holds holdsWith(const Value& /*saveOptions*/) const { return info_.holds; }
  virtual Intake intake(const Value& /*saveOptions*/) const { return {}; }
  virtual QualityRange qualityRange(const Value& /*saveOptions*/) const { return {}; }
  /// For an input of this format that is only turned and given `metadata`, profile included. Empty where it must be
  /// decoded, as when the options state how to compress it.
  virtual std::optional<Transcoding> transcoding(const Reader& /*input*/, const Turn& /*turn*/,
                                                 const Value& /*saveOptions*/, const Metadata& /*metadata*/) const {
    return std::nullopt;
  }
  /// Judges an input by its first bytes (4096, or all there are). The default compares the signatures.
  virtual Match sniff(ByteSpan head) const;
  /// Null when the format has no incremental load. The decoder keeps a reference to `context`.
  virtual std::unique_ptr<Decoder> beginDecode(const Value& options, Context& context) const;
  /// Reads the header. The default supplies whole loads from `beginDecode`. The reader must not keep `context`.
  virtual std::unique_ptr<Reader> open(const Source& source, const Value& options, Context& context) const;
  /// The upright size, from only the start of an input. Empty or an exception means that it needs more.
  virtual Size sizeFromStart(const Source& start, Context& context) const;
  virtual void save(const SaveRequest& request, Target& target, Context& context) const;
  /// Writes `source` again with other metadata, and with its compressed pixels and profile as they are. The pictures
  /// and videos that go with it come along, as far as `policy` can be vouched for in them. False when it cannot.
  virtual bool rewrap(const Source& /*source*/, const Metadata& /*metadata*/, MetadataPolicy /*policy*/,
                      Target& /*target*/) const {
    return false;
  }

 private:
  FormatInfo info_;
};

}  // namespace pixmill
