#include "engine/pixbuf_sink.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "core/error.h"
#include "metadata/icc.h"
#include "picture/colour.h"

namespace pixmill {
namespace {

/// Enough to make a crossing worth its cost, and little enough to copy without holding up JavaScript.
constexpr size_t kBytesBeforePause = size_t{4} << 20;

template <typename Sample>
void convertRow(const uint8_t* from, const FrameLayout& layout, int channels, uint8_t* to) {
  const auto sampleAt = [&](int index) {
    Sample sample;
    std::memcpy(&sample, from + index * sizeof(Sample), sizeof(Sample));
    return static_cast<uint8_t>(sizeof(Sample) == 1 ? sample : (sample + 128) / 257);
  };
  const int given = layout.channels();
  for (int x = 0; x < layout.size.width; x++, from += given * sizeof(Sample), to += channels) {
    for (int i = 0; i < 3; i++) {
      const uint8_t sample = sampleAt(layout.model == ColourModel::Grey ? 0 : i);
      to[i] = layout.model == ColourModel::Cmyk ? (255 - sample) * (255 - sampleAt(3)) / 255 : sample;
    }
    if (channels == 4) to[3] = layout.hasAlpha ? sampleAt(given - 1) : 255;
  }
}

}  // namespace

PixbufSink::PixbufSink(const Header& header, Size size, Value::Array& events, Context& context)
    : orientation_(header.orientation),
      profile_(header.metadata.icc),
      size_(oriented(size, header.orientation)),
      events_(events),
      context_(context) {
  context.checkSize(size);
  if (header.model == ColourModel::Rgb && profileSpaceOf(profile_.span()) == "RGB ") {
    events.emplace_back(Value::Object{{"type", "profile"}, {"data", profile_}});
  }
}

void PixbufSink::beginFrame(const FrameLayout& layout) {
  // Every frame is kept, and a small one costs more than its pixels.
  constexpr int64_t kLeastCharge = 256;
  pixelsInFrames_ += channels_ == 0 ? size_.area() : std::max(size_.area(), kLeastCharge);
  if (pixelsInFrames_ > context_.pixelLimit()) {
    throw Error(ErrorCode::LimitExceeded, "its frames together are past the limit of " +
                                              std::to_string(context_.pixelLimit()) +
                                              " pixels; raise maxPixels, or choose a smaller size with setSize");
  }
  layout_ = layout;
  if (channels_ == 0) channels_ = layout.hasAlpha ? 4 : 3;
  if (layout.size != size_) {
    context_.checkSize({size_.width, layout.size.height});
    scaler_.emplace(layout.size, size_, channels_);
  }
  if (layout.model == ColourModel::Cmyk) cmyk_.beginFrame(layout);
  const auto [width, height] = oriented(size_, orientation_);
  events_.emplace_back(Value::Object{{"type", "frame"}, {"width", width}, {"height", height}, {"channels", channels_}});
}

void PixbufSink::row(int y, ByteSpan pixels) {
  context_.checkCancelled();
  checkRow(layout_, y, pixels);
  if (layout_.model == ColourModel::Cmyk) cmyk_.row(y, pixels);
  show(y, pixels.first(layout_.rowBytes()), layout_);
}

void PixbufSink::endFrame() {
  if (layout_.model == ColourModel::Cmyk) {
    cmyk_.endFrame();
    if (const std::optional<Frame> frame = cmyk_.take()) showInSrgb(*frame);
  }
  flushScaler();
  endArea();
  scaler_.reset();
  events_.emplace_back(Value::Object{{"type", "frame-end"}, {"delay", layout_.delay}});
}

bool PixbufSink::wantsPause() const { return bytesSinceFlush_ >= kBytesBeforePause; }

void PixbufSink::addFrame(const Frame& frame) {
  beginFrame(frame.layout);
  for (int y = 0; y < frame.layout.size.height; y++) row(y, frame.row(y));
  endFrame();
}

void PixbufSink::flush() {
  flushScaler();
  endArea();
  bytesSinceFlush_ = 0;
}

void PixbufSink::show(int y, ByteSpan pixels, const FrameLayout& layout) {
  if (layout.model != ColourModel::Rgb || layout.depth != 8 || layout.channels() != channels_) {
    converted_.resize(static_cast<size_t>(layout.size.width) * channels_);
    const auto convert = layout.depth == 8 ? convertRow<uint8_t> : convertRow<uint16_t>;
    convert(pixels.data(), layout, channels_, converted_.data());
    pixels = converted_.span();
  }
  bytesSinceFlush_ += pixels.size();
  if (!scaler_) return addToArea(y, pixels);
  RowScaler& scaler = *scaler_;
  // A row that comes again starts another pass.
  if (scaler.isWaiting(y)) flushScaler();
  scaler.add(y, pixels);
}

void PixbufSink::showInSrgb(const Frame& cmyk) {
  const Frame rgb = frameOf(toSrgb(pictureOf(cmyk, profile_.span(), context_), context_), context_);
  for (int y = 0; y < rgb.layout.size.height; y++) show(y, rgb.row(y), rgb.layout);
}

void PixbufSink::flushScaler() {
  if (scaler_) scaler_->flush([&](int y, ByteSpan pixels) { addToArea(y, pixels); });
}

void PixbufSink::addToArea(int y, ByteSpan pixels) {
  if (areaRows_ == 1 && std::abs(y - areaStart_) == 1) areaStep_ = y - areaStart_;
  if (y != areaStart_ + areaStep_ * areaRows_ || area_.size() >= kBytesBeforePause) endArea();
  if (areaRows_++ == 0) areaStart_ = y;
  area_.append(pixels);
}

void PixbufSink::endArea() {
  if (areaRows_ == 0) return;
  const bool isTurned = orientation_ >= 5;
  const bool reversesColumns = orientation_ == 2 || orientation_ == 3 || orientation_ >= 7;
  const bool reversesRows = orientation_ == 3 || orientation_ == 4 || orientation_ == 6 || orientation_ == 7;
  const int top = areaStep_ > 0 ? areaStart_ : areaStart_ - areaRows_ + 1;
  const int start = reversesRows ? size_.height - top - areaRows_ : top;

  const size_t rowBytes = static_cast<size_t>(size_.width) * channels_;
  const size_t pixelStep = static_cast<size_t>(isTurned ? areaRows_ : 1) * channels_;
  Buffer upright(area_.size());
  for (int i = 0; i < areaRows_; i++) {
    const size_t line = reversesRows == (areaStep_ > 0) ? areaRows_ - 1 - i : i;
    const uint8_t* from = area_.data() + rowBytes * i;
    uint8_t* to = upright.data() + line * (isTurned ? channels_ : rowBytes);
    if (!isTurned && !reversesColumns) {
      std::memcpy(to, from, rowBytes);
      continue;
    }
    for (int x = 0; x < size_.width; x++, from += channels_) {
      std::copy_n(from, channels_, to + pixelStep * (reversesColumns ? size_.width - 1 - x : x));
    }
  }
  const auto [width, height] = oriented({size_.width, areaRows_}, orientation_);
  events_.emplace_back(Value::Object{{"type", "area"},
                                     {"x", isTurned ? start : 0},
                                     {"y", isTurned ? 0 : start},
                                     {"width", width},
                                     {"height", height},
                                     {"data", SharedBytes(std::move(upright))}});
  area_ = {};
  areaRows_ = 0;
}

}  // namespace pixmill
