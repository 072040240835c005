#include <algorithm>
#include <climits>
#include <cstring>

#include "core/byte_reader.h"
#include "core/byte_writer.h"
#include "formats/frame.h"
#include "formats/packed_pixels.h"
#include "formats/queued_decoder.h"
#include "formats/registry.h"
#include "picture/libvips.h"

namespace pixmill {
namespace {

constexpr size_t kHeaderSize = 14;
constexpr std::string_view kEndMarker("\0\0\0\0\0\0\0\1", 8);
constexpr int kLongestRun = 62;
constexpr size_t kLongestCode = 5;

// The two top bits of a code, and the two codes that take a whole byte.
constexpr uint8_t kRecent = 0x00;
constexpr uint8_t kSmallStep = 0x40;
constexpr uint8_t kGreenStep = 0x80;
constexpr uint8_t kRun = 0xc0;
constexpr uint8_t kRgb = 0xfe;
constexpr uint8_t kRgba = 0xff;

/// What the encoder and the decoder both keep track of.
struct History {
  Rgba last{0, 0, 0, 255};
  std::array<Rgba, 64> recent{};
  int run = 0;
};

int slotOf(const Rgba& pixel) { return (pixel[0] * 3 + pixel[1] * 5 + pixel[2] * 7 + pixel[3] * 11) % 64; }

/// Applies one code, and gives the place of the next.
inline const uint8_t* decodeCode(const uint8_t* from, const History& history, Rgba& pixel, int& run) {
  const uint8_t code = *from++;
  const auto step = [&](int red, int green, int blue) {
    pixel = {static_cast<uint8_t>(pixel[0] + red), static_cast<uint8_t>(pixel[1] + green),
             static_cast<uint8_t>(pixel[2] + blue), pixel[3]};
  };
  if (code < kSmallStep) {
    pixel = history.recent[code];
  } else if (code < kGreenStep) {
    step((code >> 4 & 3) - 2, (code >> 2 & 3) - 2, (code & 3) - 2);
  } else if (code < kRun) {
    const int green = code - kGreenStep - 32;
    step(green + (*from >> 4) - 8, green, green + (*from & 15) - 8);
    from++;
  } else if (code < kRgb) {
    run = code - kRun;
  } else {
    pixel = {from[0], from[1], from[2], code == kRgba ? from[3] : pixel[3]};
    from += code == kRgba ? 4 : 3;
  }
  return from;
}

class QoiDecoder final : public QueuedDecoder {
 public:
  explicit QoiDecoder(Context& context) : QueuedDecoder(context) {}

  uint64_t leastInputSize() const override { return kHeaderSize + header_.size.area() / kLongestRun; }

 private:
  bool parseHeader() override {
    if (!input_.has(kHeaderSize)) return false;
    ByteReader reader(input_.take(kHeaderSize));
    reader.skip(4);
    const auto side = [&] { return static_cast<int>(std::min<uint32_t>(reader.u32(), INT_MAX)); };
    header_.size = {side(), side()};
    const int channels = reader.u8();
    if (channels != 3 && channels != 4) throw corruptError("it has neither three nor four channels");
    header_.hasAlpha = channels == 4;
    return true;
  }

  bool decodeRows(RowSink& sink) override {
    if (row_.size() == 0) {
      row_ = Buffer(layoutOf(header_).rowBytes());
      sink.beginFrame(layoutOf(header_));
    }
    while (y_ < header_.size.height) {
      // The end marker follows the last code, so there is always room for the longest.
      if (history_.run == 0 && !input_.has(kLongestCode)) return false;
      decodePixels();
      if (x_ < header_.size.width) continue;
      sink.row(y_++, row_.span());
      x_ = 0;
    }
    if (!input_.has(kEndMarker.size())) return false;
    if (textOf(input_.take(kEndMarker.size())) != kEndMarker) throw corruptError("its pixels do not end where it does");
    sink.endFrame();
    return true;
  }

  void decodePixels() {
    const ByteSpan pending = input_.pending();
    const uint8_t* from = pending.data();
    const uint8_t* const end = from + pending.size();
    const size_t channels = header_.hasAlpha ? 4 : 3;
    uint8_t* to = row_.data() + x_ * channels;
    uint8_t* const rowEnd = row_.data() + row_.size();
    Rgba pixel = history_.last;
    int run = history_.run;
    for (; to < rowEnd; to += channels) {
      if (run > 0) {
        run--;
      } else {
        if (static_cast<size_t>(end - from) < kLongestCode) break;
        from = decodeCode(from, history_, pixel, run);
        history_.recent[slotOf(pixel)] = pixel;
      }
      // A fourth byte too many lands on the next pixel, or in the buffer's slack.
      std::memcpy(to, pixel.data(), 4);
    }
    history_.last = pixel;
    history_.run = run;
    x_ = static_cast<int>((to - row_.data()) / channels);
    input_.skip(from - pending.data());
  }

  History history_;
  Buffer row_;
  int x_ = 0;
  int y_ = 0;
};

uint8_t* encodeChange(const Rgba& pixel, History& history, uint8_t* to) {
  const int slot = slotOf(pixel);
  const auto change = [&](int channel) { return ((pixel[channel] - history.last[channel] + 128) & 255) - 128; };
  const auto fits = [](int value, int half) { return value >= -half && value < half; };
  const int green = change(1);
  if (history.recent[slot] == pixel) {
    *to++ = kRecent | slot;
  } else if (change(3) != 0) {
    *to++ = kRgba;
    to = std::copy_n(pixel.data(), 4, to);
  } else if (fits(change(0), 2) && fits(green, 2) && fits(change(2), 2)) {
    *to++ = kSmallStep | (change(0) + 2) << 4 | (green + 2) << 2 | (change(2) + 2);
  } else if (fits(green, 32) && fits(change(0) - green, 8) && fits(change(2) - green, 8)) {
    *to++ = kGreenStep | (green + 32);
    *to++ = (change(0) - green + 8) << 4 | (change(2) - green + 8);
  } else {
    *to++ = kRgb;
    to = std::copy_n(pixel.data(), 3, to);
  }
  history.last = history.recent[slot] = pixel;
  return to;
}

uint8_t* endRun(History& history, uint8_t* to) {
  if (history.run > 0) *to++ = kRun | (history.run - 1);
  history.run = 0;
  return to;
}

uint8_t* encodeRow(ByteSpan row, size_t channels, History& history, uint8_t* to) {
  for (size_t i = 0; i < row.size(); i += channels) {
    const Rgba pixel{row[i], row[i + 1], row[i + 2], channels == 4 ? row[i + 3] : uint8_t{255}};
    if (pixel != history.last) {
      to = encodeChange(pixel, history, endRun(history, to));
    } else if (++history.run == kLongestRun) {
      to = endRun(history, to);
    }
  }
  return to;
}

class QoiFormat final : public Format {
 public:
  QoiFormat()
      : Format({.name = "qoi",
                .title = "QOI",
                .mimeTypes = {"image/qoi", "image/x-qoi"},
                .extensions = {"qoi"},
                .signatures = {{0, "qoif"}},
                .holds = {.alpha = true},
                .can = {.load = true, .incremental = true, .save = true}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return std::make_unique<QoiDecoder>(context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const Frame frame = frameOf(request.page(0), context);
    const auto [width, height] = frame.layout.size;
    ByteWriter header;
    header.text("qoif");
    header.u32(width);
    header.u32(height);
    header.u8(frame.layout.channels());
    header.u8(0);
    target.write(header.span());

    History history;
    Buffer codes(kLongestCode * width + 2);
    for (int y = 0; y < height; y++) {
      context.checkCancelled();
      uint8_t* end = encodeRow(frame.row(y), frame.layout.channels(), history, codes.data());
      if (y == height - 1) end = endRun(history, end);
      target.write({codes.data(), end});
    }
    target.write(bytesOf(kEndMarker));
  }
};

const RegisterFormat<QoiFormat> kRegistration;

}  // namespace
}  // namespace pixmill
