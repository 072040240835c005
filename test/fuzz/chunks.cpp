#include <optional>
#include <random>
#include <vector>

#include "core/error.h"
#include "formats/registry.h"
#include "harness.h"

namespace pixmill::fuzz {
namespace {

constexpr size_t kMostFrames = 12;

/// Keeps a digest of each frame's final pixels, and holds the decoder to what `RowSink` promises.
class DigestSink final : public RowSink {
 public:
  const std::vector<uint32_t>& frames() const { return frames_; }
  void resume() { framesSinceResume_ = 0; }

  void beginFrame(const FrameLayout& layout) override {
    expect(!layout.size.empty() && layout.size.area() <= kPixelLimit, "a frame within the pixel limit");
    expect(framesSinceResume_ == 0, "a pause after every frame");
    rowBytes_ = layout.rowBytes();
    rows_.assign(layout.size.height, std::nullopt);
  }

  void row(int y, ByteSpan pixels) override {
    expect(y >= 0 && y < std::ssize(rows_) && pixels.size() >= rowBytes_, "a row of the frame");
    rows_[y] = digestOf(pixels.first(rowBytes_));
  }

  void endFrame() override {
    uint32_t digest = 0;
    for (const auto& row : rows_) {
      expect(row.has_value(), "every row before the frame ends");
      digest = digest * 31 + row.value_or(0);
    }
    frames_.push_back(digest);
    framesSinceResume_++;
  }

  bool wantsPause() const override { return framesSinceResume_ > 0; }

 private:
  size_t rowBytes_ = 0;
  std::vector<std::optional<uint32_t>> rows_;
  std::vector<uint32_t> frames_;
  int framesSinceResume_ = 0;
};

/// Empty when the input is refused.
std::optional<std::vector<uint32_t>> framesOf(const Format& format, ByteSpan input, Size wanted,
                                              const std::function<size_t()>& nextLength) {
  Context context(kPixelLimit);
  DigestSink sink;
  const bool isSound = accepts([&] {
    const auto decoder = format.beginDecode({}, context);
    bool hasEnded = false;
    const auto feed = [&] {
      expect(!hasEnded, "a decoder that has all its input to finish or throw");
      const size_t length = std::min(nextLength(), input.size());
      hasEnded = length == 0;
      hasEnded ? decoder->endOfInput() : decoder->append(input.first(length));
      input = input.subspan(length);
    };
    while (decoder->readHeader() == nullptr) feed();
    context.checkSize(decoder->readHeader()->size);
    if (!wanted.empty()) decoder->setWantedSize(wanted);
    while (sink.frames().size() < kMostFrames && !decoder->readRows(sink)) sink.wantsPause() ? sink.resume() : feed();
  });
  return isSound ? std::optional(sink.frames()) : std::nullopt;
}

}  // namespace

void checkChunks(std::string_view format, const SharedBytes& input, Size wanted) {
  const Format& module = *formatNamed(format);
  Context context;
  if (module.sniff(input.span()) == Match::No || !module.beginDecode({}, context)) return;
  std::minstd_rand random(input.size());
  const size_t longest = 1 + input.size() / (8 + random() % 120);
  const auto whole = framesOf(module, input.span(), wanted, [] { return SIZE_MAX; });
  const auto chunked = framesOf(module, input.span(), wanted, [&] { return 1 + random() % longest; });
  expect(whole.has_value() == chunked.has_value(), "the same verdict however the input is cut into chunks");
  expect(whole == chunked, "the same pixels however the input is cut into chunks");
}

}  // namespace pixmill::fuzz
