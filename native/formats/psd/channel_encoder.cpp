#include "formats/psd/channel_encoder.h"

#include <cstring>

#include "core/srgb_curve.h"
#include "core/thread_pool.h"
#include "formats/layered/deflate.h"
#include "formats/psd/channel_rows.h"
#include "kernels/interleave.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

constexpr size_t kLongestRun = 128;

VImage inSpace(const VImage& picture, const ColourSpace& space, Context& context) {
  const bool hasSameProfile = std::ranges::equal(profileOf(picture).span(), space.profile().span());
  if (colourBandsOf(picture) == space.bands() && hasSameProfile) return picture;
  VImage converted = toProfile(picture, space.profile().span(), context);
  if (colourBandsOf(converted) == space.bands()) return converted;
  VImage rgb = withColourBands(toSrgb(converted, context));
  if (space.bands() == 3) return rgb;
  const bool deep = rgb.format() != VIPS_FORMAT_UCHAR;
  if (space.bands() == 1) return rgb.colourspace(deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W);
  return rgb.icc_transform("cmyk", VImage::option()->set("input_profile", "srgb")->set("depth", deep ? 16 : 8));
}

void storeSample(float value, int depth, uint8_t* samples, size_t index) {
  const uint32_t bits = depth == 8    ? quantised<uint8_t>(value)
                        : depth == 16 ? quantised<uint16_t>(value)
                                      : std::bit_cast<uint32_t>(value);
  const int bytes = depth / 8;
  for (int i = 0; i < bytes; i++) samples[index * bytes + i] = static_cast<uint8_t>(bits >> 8 * (bytes - 1 - i));
}

template <typename Sample>
void split(const Sample* pixels, const ColourSpace& space, Alpha alpha, std::vector<ChannelSamples>& planes) {
  const int colours = space.channels();
  const Size size = planes[0].size;
  parallelFor(size.height, [&](int y) {
    Samples pixel{};
    for (size_t i = static_cast<size_t>(y) * size.width, end = i + size.width; i < end; i++) {
      for (int c = 0; c <= colours; c++) {
        pixel[c] = static_cast<float>(pixels[i * (colours + 1) + c]) / std::numeric_limits<Sample>::max();
      }
      space.encode(pixel);
      for (int c = 0; c < colours && alpha != Alpha::With; c++) {
        pixel[c] = space.white(c) + (pixel[c] - space.white(c)) * pixel[colours];
      }
      for (size_t c = 0; c < planes.size(); c++) storeSample(pixel[c], space.depth(), planes[c].samples.data(), i);
    }
  });
}

/// Gives the end of what it wrote, which is at most one byte in 128 longer than the row.
uint8_t* packBits(const uint8_t* row, size_t size, uint8_t* out) {
  const auto startsRun = [&](size_t at) { return at + 2 < size && row[at] == row[at + 1] && row[at] == row[at + 2]; };
  for (size_t start = 0; start < size;) {
    const size_t limit = std::min(size, start + kLongestRun);
    size_t end = start + 1;
    if (startsRun(start)) {
      while (end < limit && row[end] == row[start]) end++;
      *out++ = static_cast<uint8_t>(257 - (end - start));
      *out++ = row[start];
    } else {
      while (end < limit && !startsRun(end)) end++;
      *out++ = static_cast<uint8_t>(end - start - 1);
      out = std::copy(row + start, row + end, out);
    }
    start = end;
  }
  return out;
}

Buffer runLengthEncoded(std::span<const ChannelSamples> planes, bool large) {
  std::vector<ByteWriter> lengths(planes.size());
  std::vector<Buffer> rows(planes.size());
  parallelFor(static_cast<int>(planes.size()), [&](int c) {
    const auto [width, height] = planes[c].size;
    rows[c] = Buffer((width + width / kLongestRun + 2) * height);
    uint8_t* out = rows[c].data();
    for (int64_t y = 0; y < height; y++) {
      uint8_t* const end = packBits(planes[c].samples.data() + y * width, width, out);
      large ? lengths[c].u32(end - out) : lengths[c].u16(end - out);
      out = end;
    }
    rows[c].resize(out - rows[c].data());
  });
  ByteWriter out;
  out.u16(static_cast<int>(Compression::Rle));
  for (const ByteWriter& table : lengths) out.bytes(table.span());
  for (const Buffer& packed : rows) out.bytes(packed.span());
  return out.take();
}

void predict(MutableByteSpan row, int depth, Buffer& scratch) {
  if (depth == 16) {
    for (size_t i = row.size() - 2; i > 0; i -= 2) {
      const int step = (row[i] << 8 | row[i + 1]) - (row[i - 2] << 8 | row[i - 1]);
      row[i] = static_cast<uint8_t>(step >> 8);
      row[i + 1] = static_cast<uint8_t>(step);
    }
    return;
  }
  const size_t width = row.size() / 4;
  uint8_t* const bytes = scratch.data();
  for (size_t i = 0; i < row.size(); i++) bytes[i % 4 * width + i / 4] = row[i];
  for (size_t i = 0; i < row.size(); i++) row[i] = static_cast<uint8_t>(bytes[i] - (i > 0 ? bytes[i - 1] : 0));
}

ChannelSamples emptyPlane(Size size, int depth) {
  return {Buffer(rowBytesOf(size.width, depth) * size.height), size, depth};
}

}  // namespace

std::vector<ChannelSamples> planesOf(const VImage& picture, const ColourSpace& space, Alpha alpha, Context& context) {
  const bool deep = space.depth() > 8 || space.mode() == Mode::Lab;
  const VImage ready = withDepth(withAlpha(inSpace(picture, space, context)), deep ? 16 : 8);
  const SharedBytes pixels = samplesOf(ready, context);
  const Size size = sizeOf(ready);
  std::vector<ChannelSamples> planes(ready.bands());
  for (ChannelSamples& plane : planes) plane = emptyPlane(size, space.depth());

  if (deep) {
    split(reinterpret_cast<const uint16_t*>(pixels.data()), space, alpha, planes);
  } else if (!space.isDirect() || (alpha != Alpha::With && hasAlpha(picture))) {
    split(pixels.data(), space, alpha, planes);
  } else {
    std::array<uint8_t*, 4> rows{};
    for (int64_t y = 0; y < size.height; y++) {
      for (size_t c = 0; c < planes.size(); c++) rows[c] = planes[c].samples.data() + y * size.width;
      kernels<InterleaveKernels>().split(pixels.data() + y * size.width * planes.size(), ready.bands(), size.width,
                                         rows.data());
    }
  }
  if (alpha == Alpha::Without) planes.pop_back();
  return planes;
}

ChannelSamples maskPlaneOf(const VImage& picture, int depth, Context& context) {
  const SharedBytes samples = samplesOf(withDepth(picture, 16)[0], context);
  const auto* values = reinterpret_cast<const uint16_t*>(samples.data());
  ChannelSamples plane = emptyPlane(sizeOf(picture), depth);
  for (size_t i = 0; i < samples.size() / 2; i++) {
    storeSample(static_cast<float>(values[i]) / 65535, depth, plane.samples.data(), i);
  }
  return plane;
}

Buffer packedChannel(ChannelSamples plane, bool large) {
  if (plane.depth == 8) return runLengthEncoded({&plane, 1}, large);
  Buffer scratch(rowBytesOf(plane.size.width, plane.depth));
  for (size_t start = 0; start < plane.samples.size(); start += scratch.size()) {
    predict(plane.samples.span().subspan(start, scratch.size()), plane.depth, scratch);
  }
  ByteWriter out;
  out.u16(static_cast<int>(Compression::ZipWithPrediction));
  out.bytes(layered::deflated(plane.samples.span()).span());
  return out.take();
}

Buffer packedMerged(const std::vector<ChannelSamples>& planes, bool large) {
  if (planes[0].depth == 8) return runLengthEncoded(planes, large);
  ByteWriter out;
  out.u16(static_cast<int>(Compression::Raw));
  for (const ChannelSamples& plane : planes) out.bytes(plane.samples.span());
  return out.take();
}

Buffer withOtherRowLengths(ByteSpan data, uint64_t rowCount, bool toLarge) {
  ByteReader in(data);
  ByteWriter out;
  const uint16_t compression = in.u16();
  out.u16(compression);
  for (uint64_t row = 0; row < rowCount && compression == static_cast<int>(Compression::Rle); row++) {
    const uint32_t length = toLarge ? in.u16() : in.u32();
    if (length > UINT16_MAX) throw Error(ErrorCode::LimitExceeded, "its rows are too long for PSD; write PSB instead");
    toLarge ? out.u32(length) : out.u16(length);
  }
  out.bytes(in.bytes(in.remaining()));
  return out.take();
}

}  // namespace pixmill::psd
