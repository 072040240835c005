#include "formats/jpeg/row_reader.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"
#include "formats/jpeg/description.h"
#include "kernels/interleave.h"
#include "kernels/jpeg_pixels.h"

namespace pixmill::jpeg {
namespace {

constexpr int kMargin = 64;
constexpr int kRowSlack = 4 * kMargin;

Size stepOf(const Frame& frame, const Component& component) {
  const Size mcu = frame.mcuSize();
  const Size own{component.across * kBlockSide, component.down * kBlockSide};
  if (mcu.width % own.width != 0 || mcu.height % own.height != 0) {
    throw Error(ErrorCode::UnsupportedFeature,
                "a JPEG with fractional subsampling cannot be read; save it again with another program");
  }
  return {mcu.width / own.width, mcu.height / own.height};
}

/// A subsampled component is reduced less, where that saves stretching it.
PlaneRequest requestFor(const Frame& frame, int shrink) {
  PlaneRequest request;
  for (size_t index = 0; index < frame.components.size(); index++) {
    const Size step = stepOf(frame, frame.components[index]);
    int saved = 1;
    while (saved < shrink && step.width % (2 * saved) == 0 && step.height % (2 * saved) == 0) saved *= 2;
    request.shrink[index] = shrink / saved;
  }
  return request;
}

}  // namespace

FrameLayout rowLayoutOf(const Frame& frame, int shrink) {
  return {{(frame.size.width + shrink / 2) / shrink, (frame.size.height + shrink / 2) / shrink},
          modelOf(frame.colours)};
}

void invert(MutableByteSpan samples) {
  for (uint8_t& sample : samples) sample = static_cast<uint8_t>(~sample);
}

uint8_t* RowReader::Channel::row(int y) { return recent.row(y % recent.size().height) + kMargin; }

RowReader::RowReader(const Source& source, const Frame& frame, int shrink, Context& context)
    : colours_(frame.colours),
      layout_(rowLayoutOf(frame, shrink)),
      decoder_(source, frame, requestFor(frame, shrink), context),
      converted_({layout_.size.width + kRowSlack, 3}) {
  for (size_t index = 0; index < frame.components.size(); index++) {
    const PlaneLayout& plane = decoder_.layout(static_cast<int>(index));
    const Size step{static_cast<int>(plane.xStep) / shrink, static_cast<int>(plane.yStep) / shrink};
    const bool isDoubled = step.width == 2 ? step.height <= 2 && plane.size.width > 2 : step == Size{1, 2};
    channels_.push_back({.size = plane.size,
                         .step = step,
                         .isInterpolated = isDoubled && shrink < kBlockSide,
                         .recent = Plane({plane.size.width + kRowSlack, 2 * plane.stripHeight}),
                         .stretched = Plane({layout_.size.width + kRowSlack, 1})});
  }
}

void RowReader::readStrip() {
  const Strip* strip = decoder_.next();
  if (strip == nullptr) throw Error(ErrorCode::Internal, "a row past the last was read");
  for (size_t index = 0; index < channels_.size(); index++) {
    Channel& channel = channels_[index];
    const int width = channel.size.width;
    for (int i = 0; i < (*strip)[index].count; i++, channel.rowsRead++) {
      uint8_t* row = channel.row(channel.rowsRead);
      std::memcpy(row, (*strip)[index].row(channel.rowsRead), width);
      row[-1] = row[0];
      row[width] = row[width - 1];
    }
  }
}

const uint8_t* RowReader::rowOf(Channel& channel) {
  const int y = y_ / channel.step.height;
  const bool blendsRows = channel.isInterpolated && channel.step.height == 2;
  const int otherY = blendsRows ? std::clamp(y_ % 2 == 0 ? y - 1 : y + 1, 0, channel.size.height - 1) : y;
  while (channel.rowsRead <= std::max(y, otherY)) readStrip();
  const uint8_t* nearer = channel.row(y);
  const uint8_t* farther = channel.row(otherY);
  if (channel.step.width == 1 && !blendsRows) return nearer;

  uint8_t* out = channel.stretched.row(0);
  const int width = layout_.size.width;
  if (!channel.isInterpolated) {
    for (int x = 0; x < width; x++) out[x] = nearer[x / channel.step.width];
  } else if (channel.step.width == 1) {
    for (int x = 0; x < width; x++) out[x] = static_cast<uint8_t>((3 * nearer[x] + farther[x] + 1 + y_ % 2) / 4);
  } else {
    const Rounding rounding = blendsRows ? Rounding{8, 7} : Rounding{4, 8};
    kernels<JpegPixelKernels>().interpolate(nearer, farther, channel.size.width, rounding, out);
  }
  return out;
}

void RowReader::read(uint8_t* pixels) {
  const int width = layout_.size.width;
  std::array<const uint8_t*, kMostComponents> rows{};
  for (size_t index = 0; index < channels_.size(); index++) rows[index] = rowOf(channels_[index]);
  if (colours_ == Colours::YCbCr || colours_ == Colours::Ycck) {
    const std::array rgb{converted_.row(0), converted_.row(1), converted_.row(2)};
    kernels<JpegPixelKernels>().toRgb(rows.data(), width, rgb.data());
    std::ranges::copy(rgb, rows.begin());
  }
  kernels<InterleaveKernels>().merge(rows.data(), layout_.channels(), width, pixels);
  if (colours_ == Colours::Cmyk) invert({pixels, layout_.rowBytes()});
  for (int x = 0; colours_ == Colours::Ycck && x < width; x++) pixels[x * 4 + 3] ^= 0xff;
  y_++;
}

}  // namespace pixmill::jpeg
