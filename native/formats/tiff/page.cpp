#include "formats/tiff/page.h"

#include <algorithm>
#include <climits>

namespace pixmill::tiff {
namespace {

/// So that the bits of a row, and the bytes of a segment, fit in 64 bits.
constexpr uint64_t kMostSamples = 4096;

int sideOf(const Structure& file, const Directory& fields, Tag tag, uint64_t fallback = 0) {
  return static_cast<int>(std::min<uint64_t>(file.number(fields, tag, fallback), INT_MAX));
}

template <size_t kCount>
void readReals(const Structure& file, const Directory& fields, Tag tag, std::array<double, kCount>& values) {
  const auto found = fields.find(tag);
  if (found == fields.end() || found->second.count != kCount) return;
  const Field field = file.loaded(found->second, std::endian::little);
  for (size_t i = 0; i < kCount; i++) values[i] = numberIn(field, std::endian::little, i).value_or(values[i]);
}

std::string nameOf(Compression compression) {
  switch (static_cast<int>(compression)) {
    case 9:
    case 10:
    case 34661: return "JBIG";
    case 33003:
    case 33005:
    case 34712: return "JPEG 2000";
    case 34887: return "LERC";
    case 50002:
    case 52546: return "JPEG XL";
    default: return "type " + std::to_string(static_cast<int>(compression));
  }
}

}  // namespace

Size sizeOfPage(const Structure& file, const Directory& fields) {
  return {sideOf(file, fields, kWidth), sideOf(file, fields, kHeight)};
}

Error unsupportedTiff(const std::string& kind, const std::string& remedy) {
  return {ErrorCode::UnsupportedFeature, "it is a TIFF " + kind + "; save it " + remedy};
}

Page::Page(const Structure& file, const Directory& fields)
    : size(sizeOfPage(file, fields)),
      compression(static_cast<Compression>(file.number(fields, kCompression, 1))),
      isLowBitFirst(file.number(fields, kFillOrder, 1) == 2),
      order(file.layout().order),
      isTiled(fields.contains(kTileWidth)),
      format(static_cast<SampleFormat>(file.number(fields, kSampleFormat, 1))) {
  const bool isOldJpeg = compression == Compression::OldJpeg;
  const uint64_t stated = file.number(fields, kPhotometric, 0);
  bits = sideOf(file, fields, kBitsPerSample, isOldJpeg ? 8 : 1);
  samples = sideOf(file, fields, kSamplesPerPixel, isOldJpeg && stated > 1 ? 3 : 1);
  if (size.empty() || bits == 0 || samples == 0) throw corruptError("it states no size or no samples");
  hasSeparatePlanes = samples > 1 && file.number(fields, kPlanarConfiguration, 1) == 2;
  photometric = static_cast<Photometric>(fields.contains(kPhotometric) ? stated : samples >= 3 ? 2 : bits > 1 ? 1 : 0);
  // Old-style JPEG is YCbCr whatever it says.
  if (isOldJpeg && samples == 3) photometric = Photometric::YCbCr;
  if (photometric == Photometric::Mask || (photometric == Photometric::YCbCr && samples < 3)) {
    photometric = Photometric::BlackIsZero;
  }
  if (format == SampleFormat::Missing || format == SampleFormat::Undefined) format = SampleFormat::Unsigned;

  if (photometric == Photometric::Inks && (samples < 4 || file.number(fields, kInkSet, 1) != 1)) {
    throw unsupportedTiff("with inks other than CMYK", "as CMYK or RGB");
  }
  if (samples < colourSamples()) throw corruptError("it has too few samples for its colours");
  readSegmentation(file, fields);
  checkSupport();
  readExtraSamples(file, fields);
  if (photometric == Photometric::Palette) readPalette(file, fields);
  if (photometric == Photometric::YCbCr) readYCbCr(file, fields);
}

void Page::readSegmentation(const Structure& file, const Directory& fields) {
  if (isTiled) {
    segmentSize = {sideOf(file, fields, kTileWidth), sideOf(file, fields, kTileHeight)};
    if (segmentSize.empty()) throw corruptError("its tiles have no size");
  } else {
    const int rows = sideOf(file, fields, kRowsPerStrip);
    segmentSize = {size.width, rows == 0 ? size.height : std::min(rows, size.height)};
  }
  constexpr std::array kPredicting{Compression::Lzw, Compression::Deflate, Compression::OldDeflate, Compression::Lzma,
                                   Compression::Zstandard};
  if (std::ranges::find(kPredicting, compression) == kPredicting.end()) return;
  predictor = static_cast<Predictor>(std::max<uint64_t>(1, file.number(fields, kPredictor, 1)));
}

void Page::checkSupport() const {
  using enum Compression;
  constexpr std::array kOwn{None, Lzw, OldJpeg, Jpeg, Deflate, PackBits, OldDeflate, Lzma, Zstandard, Webp};
  if (!needsLibtiff() && std::ranges::find(kOwn, compression) == kOwn.end()) {
    throw unsupportedTiff("with " + nameOf(compression) + " compression", "with Deflate or LZW");
  }
  const bool isLogarithmic = photometric == Photometric::LogLuminance || photometric == Photometric::LogLuv;
  if (isLogarithmic ? !needsLibtiff() : photometric > Photometric::OffsetLab || static_cast<int>(photometric) == 7) {
    throw unsupportedTiff("in colour model " + std::to_string(static_cast<int>(photometric)), "as RGB");
  }
  if (format > SampleFormat::Float) throw unsupportedTiff("of complex numbers", "with plain samples");
  if (static_cast<uint64_t>(samples) > kMostSamples) {
    throw Error(ErrorCode::LimitExceeded, "it has more than 4096 channels; save fewer");
  }
  const bool isWholeWord = bits >= 8 && bits <= 64 && std::has_single_bit(static_cast<unsigned>(bits));
  const bool needsBytes = compression == OldJpeg || compression == Jpeg || compression == Webp;
  bool isKnown = format == SampleFormat::Float ? bits == 24 || (isWholeWord && bits > 8) : bits <= 32 || bits == 64;
  if (needsBytes) isKnown = isKnown && bits == 8;
  if (isLab() || photometric == Photometric::YCbCr) isKnown = isKnown && (bits == 8 || bits == 16);
  if (photometric == Photometric::Palette) isKnown = isKnown && bits <= 16;
  if (!isKnown) throw unsupportedTiff("of this kind with " + std::to_string(bits) + " bits a sample", "with 8 or 16");
  if (predictor != Predictor::None && !(predictor == Predictor::Horizontal && isWholeWord) &&
      !(predictor == Predictor::Float && format == SampleFormat::Float)) {
    throw unsupportedTiff("with a predictor that does not suit its samples", "without one");
  }
}

void Page::readExtraSamples(const Structure& file, const Directory& fields) {
  constexpr uint64_t kAssociated = 1;
  constexpr uint64_t kUnassociated = 2;
  const int extra = samples - colourSamples();
  std::vector<uint64_t> meanings = file.numbers(fields, kExtraSamples);
  // Older programs write alpha and do not say so.
  if (meanings.empty() && extra == 1) meanings = {kUnassociated};
  for (int i = 0; i < std::min<int64_t>(extra, std::ssize(meanings)) && alphaSample < 0; i++) {
    if (meanings[i] == kAssociated || meanings[i] == kUnassociated) alphaSample = colourSamples() + i;
    isAlphaAssociated = meanings[i] == kAssociated;
  }
}

void Page::readPalette(const Structure& file, const Directory& fields) {
  const std::vector<uint64_t> levels = file.numbers(fields, kColourMap);
  const size_t count = levels.size() / 3;
  if (count == 0) throw corruptError("its palette is missing");
  // Some programs write levels of 8 bits.
  const int shift = std::ranges::max(levels) > 255 ? 8 : 0;
  palette.resize(size_t{1} << bits);
  for (size_t i = 0; i < std::min(count, palette.size()); i++) {
    for (size_t c = 0; c < 3; c++) palette[i][c] = static_cast<uint8_t>(levels[c * count + i] >> shift);
  }
}

void Page::readYCbCr(const Structure& file, const Directory& fields) {
  isJpegYCbCr = compression == Compression::Jpeg && samples == 3 && !hasSeparatePlanes;
  if (isJpegYCbCr) {
    photometric = Photometric::Rgb;
    return;
  }
  const std::vector<uint64_t> step = file.numbers(fields, kChromaStep);
  const auto isStep = [](uint64_t value) { return value == 1 || value == 2 || value == 4; };
  if (!std::ranges::all_of(step, isStep)) throw corruptError("its chroma subsampling is impossible");
  chromaStep = step.size() == 2 ? Size{static_cast<int>(step[0]), static_cast<int>(step[1])} : Size{2, 2};
  if (chromaStep != kFullChroma && (hasSeparatePlanes || bits != 8 || samples != 3)) {
    throw unsupportedTiff("with subsampled chroma in this layout", "as RGB");
  }
  if (bits == 16) blackAndWhite = {0, 65535, 32768, 65535, 32768, 65535};
  readReals(file, fields, kLumaWeights, lumaWeights);
  readReals(file, fields, kBlackAndWhite, blackAndWhite);
}

int Page::colourSamples() const {
  using enum Photometric;
  if (photometric == Inks) return 4;
  return photometric == Rgb || photometric == YCbCr || photometric == LogLuv || isLab() ? 3 : 1;
}

bool Page::needsLibtiff() const {
  // Four of fax, NeXT, ThunderScan, PixarLog and two of SGILog.
  constexpr std::array kCodes{2, 3, 4, 32771, 32766, 32809, 32909, 34676, 34677};
  return std::ranges::find(kCodes, static_cast<int>(compression)) != kCodes.end();
}

PixelLayout Page::layout() const {
  const auto isColour = [](const auto& entry) { return entry[0] != entry[1] || entry[0] != entry[2]; };
  const bool isRgb = colourSamples() == 3 || std::ranges::any_of(palette, isColour);
  const ColourModel model = photometric == Photometric::Inks ? ColourModel::Cmyk
                            : isRgb                          ? ColourModel::Rgb
                                                             : ColourModel::Grey;
  return {model, alphaSample >= 0, bits > 8 && palette.empty() ? 16 : 8};
}

}  // namespace pixmill::tiff
