#include "formats/psd/pixels.h"

#include <cstring>

#include "core/srgb_curve.h"
#include "core/thread_pool.h"
#include "formats/layered/row_picture.h"
#include "formats/psd/channel_rows.h"
#include "kernels/interleave.h"
#include "picture/colour.h"

namespace pixmill::psd {
namespace {

/// Rows are unpacked this many at a time, so that they are still in the cache when they are interleaved.
constexpr int kBandHeight = 16;

using Planes = std::array<const uint8_t*, 5>;

template <int Depth>
float sampleAt(const uint8_t* row, size_t x) {
  if constexpr (Depth == 8) return static_cast<float>(row[x]) * (1.0F / 255);
  if constexpr (Depth == 16) return static_cast<float>(row[2 * x] << 8 | row[2 * x + 1]) * (1.0F / 65535);
  row += 4 * x;
  const auto value = std::bit_cast<float>(uint32_t{row[0]} << 24 | row[1] << 16 | row[2] << 8 | row[3]);
  return std::isfinite(value) ? value : 0;
}

/// Makes rows of an engine picture from rows of channels.
struct Interleaver {
  ColourSpace space;
  int width = 0;
  std::vector<ChannelRows> channels;
  bool hasAlpha = false;
  /// The colours were laid on white, as in a flat picture with transparency.
  bool isMatted = false;
  /// A mask's samples are amounts, whatever the depth.
  bool isMask = false;
  SharedBytes palette;
  int transparentIndex = -1;

  int bands() const { return space.bands() + (hasAlpha || transparentIndex >= 0 ? 1 : 0); }

  void operator()(int top, int count, uint8_t* out) const {
    const size_t rowBytes = channels[0].rowBytes();
    const size_t planeBytes = rowBytes * std::min(count, kBandHeight) + Buffer::kSlack;
    const size_t outBytes = static_cast<size_t>(width) * bands() * (space.depth() > 8 ? 2 : 1);
    Buffer scratch(planeBytes * channels.size());
    for (int done = 0; done < count; done += kBandHeight) {
      const int height = std::min(kBandHeight, count - done);
      Planes planes{};
      for (size_t c = 0; c < channels.size(); c++) {
        channels[c].read(top + done, height, scratch.data() + c * planeBytes);
      }
      for (int y = 0; y < height; y++, out += outBytes) {
        for (size_t c = 0; c < channels.size(); c++) planes[c] = scratch.data() + c * planeBytes + y * rowBytes;
        makeRow(planes, out);
      }
    }
  }

  void makeRow(const Planes& planes, uint8_t* out) const {
    if (space.mode() == Mode::Bitmap) {
      for (int x = 0; x < width; x++) out[x] = (planes[0][x / 8] << x % 8 & 0x80) != 0 ? 0 : 255;
    } else if (space.mode() == Mode::Indexed) {
      lookUp(planes, out);
    } else if (space.isDirect()) {
      kernels<InterleaveKernels>().merge(planes.data(), bands(), width, out);
      if (isMatted) removeMatte(out);
    } else if (space.depth() == 8) {
      convert<8>(planes, out);
    } else if (space.depth() == 16) {
      convert<16>(planes, reinterpret_cast<uint16_t*>(out));
    } else {
      convert<32>(planes, reinterpret_cast<uint16_t*>(out));
    }
  }

  void lookUp(const Planes& planes, uint8_t* out) const {
    for (int x = 0; x < width; x++) {
      const int index = planes[0][x];
      for (int c = 0; c < 3; c++) *out++ = palette.data()[c * 256 + index];
      if (bands() == 4) *out++ = index == transparentIndex ? 0 : hasAlpha ? planes[1][x] : 255;
    }
  }

  void removeMatte(uint8_t* pixel) const {
    const int colours = space.bands();
    for (int x = 0; x < width; x++, pixel += colours + 1) {
      const int alpha = pixel[colours];
      if (alpha == 0 || alpha == 255) continue;
      for (int c = 0; c < colours; c++) {
        pixel[c] = static_cast<uint8_t>(std::max(0, 255 - ((255 - pixel[c]) * 255 + alpha / 2) / alpha));
      }
    }
  }

  template <int Depth, typename Sample>
  void convert(const Planes& planes, Sample* out) const {
    const int colours = space.channels();
    const int count = bands();
    Samples pixel{};
    for (int x = 0; x < width; x++) {
      for (int c = 0; c < count; c++) pixel[c] = sampleAt<Depth>(planes[c], x);
      if (const float alpha = pixel[colours]; isMatted && alpha > 0 && alpha < 1) {
        for (int c = 0; c < colours; c++) pixel[c] = space.white(c) + (pixel[c] - space.white(c)) / alpha;
      }
      if (!isMask) space.decode(pixel);
      for (int c = 0; c < count; c++) *out++ = quantised<Sample>(pixel[c]);
    }
  }
};

VImage pictureOf(const File& file, Interleaver rows, Size size, Context& context) {
  const ColourSpace space = rows.space;
  rows.width = size.width;
  if (space.mode() == Mode::Indexed) {
    if (file.modeData.size() < 768) throw corruptError("it has no palette");
    rows.palette = file.modeData;
    const SharedBytes index = file.resource(resource::kTransparentIndex);
    if (index.size() >= 2) rows.transparentIndex = ByteReader(index.span()).u16();
  }
  const int bands = rows.bands();
  const VImage picture =
      layered::pictureOf({size, bands, space.depth() > 8, space.mode() == Mode::Cmyk, 1, std::move(rows)}, context);
  // Set in place, since a copy of the picture could not be generated directly.
  const SharedBytes profile = profileOf(withProfile(picture, space.profile().span(), context));
  if (!profile.empty())
    vips_image_set_blob_copy(picture.get_image(), VIPS_META_ICC_NAME, profile.data(), profile.size());
  return picture;
}

}  // namespace

bool hasMergedAlpha(const File& file, const ColourSpace& space) {
  if (file.channelCount == space.channels() || file.mode == Mode::Multichannel || file.depth == 1) return false;
  if (file.declaresTransparency) return true;
  if (const SharedBytes ids = file.resource(resource::kChannelIds); ids.size() >= 4) {
    return ByteReader(ids.span()).u32() == 0;
  }
  // Photoshop names every saved selection.
  return file.resource(resource::kChannelNames).empty() && file.resource(resource::kUnicodeChannelNames).empty();
}

bool hasRealMerged(const File& file) {
  if (file.merged.length <= 2) return false;
  const SharedBytes version = file.resource(resource::kVersionInfo);
  if (version.size() > 4) return version.data()[4] != 0;
  // Not Photoshop's, so there is no telling whether its translucent colours were laid on white. The layers say more.
  if (file.declaresTransparency && !file.records.empty()) return false;
  // One flat colour packs to this. Should that be the real picture, the layers give it too.
  const uint64_t blankRow = (file.large ? 4 : 2) + 2 * ((rowBytesOf(file.size.width, file.depth) + 126) / 127);
  return file.merged.length > 2 + blankRow * file.size.height * file.channelCount;
}

VImage mergedPicture(const File& file, const ColourSpace& space, Context& context) {
  Interleaver rows{.space = space, .channels = ChannelRows::ofMerged(file)};
  rows.hasAlpha = hasMergedAlpha(file, space);
  rows.isMatted = rows.hasAlpha && (file.declaresTransparency || !file.records.empty());
  rows.channels.erase(rows.channels.begin() + space.channels() + (rows.hasAlpha ? 1 : 0), rows.channels.end());
  return pictureOf(file, std::move(rows), file.size, context);
}

VImage layerPicture(const File& file, const ColourSpace& space, const Record& record, Context& context) {
  const Size size = record.bounds.size();
  context.checkSize(size);
  Interleaver rows{.space = space, .hasAlpha = record.channel(Channel::kAlpha) != nullptr && file.depth > 1};
  rows.channels.assign(space.channels() + (rows.hasAlpha ? 1 : 0), ChannelRows(file, size));
  parallelFor(static_cast<int>(rows.channels.size()), [&](int index) {
    const Channel* channel = record.channel(index < space.channels() ? index : Channel::kAlpha);
    if (channel != nullptr) rows.channels[index] = ChannelRows::ofLayer(file, channel->data, size);
  });
  return pictureOf(file, std::move(rows), size, context);
}

VImage maskPicture(const File& file, const Channel& channel, Size size, Context& context) {
  context.checkSize(size);
  const ColourSpace space(file.depth == 1 ? Mode::Bitmap : Mode::Grey, file.depth, {});
  return pictureOf(file, {.space = space, .channels = {ChannelRows::ofLayer(file, channel.data, size)}, .isMask = true},
                   size, context);
}

}  // namespace pixmill::psd
