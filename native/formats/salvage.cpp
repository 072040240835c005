#include "formats/salvage.h"

#include <algorithm>
#include <string>
#include <vector>

#include "core/error.h"
#include "formats/frame.h"
#include "picture/libvips.h"

namespace pixmill {
namespace {

constexpr uint64_t kChunk = uint64_t{128} << 10;
constexpr uint8_t kGrey = 128;

class PartialFrame final : public RowSink {
 public:
  explicit PartialFrame(const Context& context) : context_(context) {}

  void beginFrame(const FrameLayout& layout) override {
    context_.checkSize(layout.size);
    if (isEmpty()) layout_ = layout;
  }
  void row(int y, ByteSpan pixels) override {
    context_.checkCancelled();
    checkRow(layout_, y, pixels);
    if (isEmpty()) {
      samples_ = Buffer(layout_.rowBytes() * layout_.size.height);
      std::fill_n(samples_.data(), samples_.size(), layout_.hasAlpha ? 0 : kGrey);
      hasCome_.assign(layout_.size.height, false);
    }
    hasCome_[y] = true;
    std::copy_n(pixels.data(), layout_.rowBytes(), samples_.data() + layout_.rowBytes() * y);
  }
  void endFrame() override { hasEnded_ = true; }
  bool wantsPause() const override { return hasEnded_; }

  bool isEmpty() const { return hasCome_.empty(); }
  std::string loss() const {
    const auto missing = std::count(hasCome_.begin(), hasCome_.end(), false);
    if (missing == 0) return "detail may be missing or wrong";
    return std::to_string(missing) + " of its " + std::to_string(hasCome_.size()) + " rows are missing";
  }
  Frame take() { return {layout_, SharedBytes(std::move(samples_))}; }

 private:
  const Context& context_;
  FrameLayout layout_;
  Buffer samples_;
  std::vector<bool> hasCome_;
  bool hasEnded_ = false;
};

class SalvagingReader final : public Reader {
 public:
  SalvagingReader(std::shared_ptr<const Reader> reader, const Format& format, Source source)
      : reader_(std::move(reader)), format_(format), source_(std::move(source)) {}

  const Header& header() const override { return reader_->header(); }

  VImage load(const LoadRequest& /*request*/, Context& context) const override {
    PartialFrame frame(context);
    try {
      decodeInto(frame, context);
    } catch (const Error& error) {
      if (!isDamage(error.code()) || frame.isEmpty()) throw;
      const std::string state = error.code() == ErrorCode::Truncated ? "cut short" : "damaged";
      context.warn("it is " + state + " and was salvaged; " + frame.loss());
    }
    return pictureOf(frame.take(), header().metadata.icc.span(), context);
  }

 private:
  void decodeInto(PartialFrame& frame, Context& context) const {
    const std::unique_ptr<Decoder> decoder = format_.beginDecode({}, context);
    for (uint64_t offset = 0; offset < source_.size(); offset += kChunk) {
      decoder->append(source_.slice(offset, std::min(kChunk, source_.size() - offset)).span());
      if (decoder->readHeader() != nullptr && decoder->readRows(frame)) return;
    }
    decoder->endOfInput();
    if (decoder->readHeader() == nullptr || !decoder->readRows(frame)) throw truncatedError();
  }

  std::shared_ptr<const Reader> reader_;
  const Format& format_;
  Source source_;
};

}  // namespace

std::shared_ptr<const Reader> salvaging(std::shared_ptr<const Reader> reader, const Format& format,
                                        const Source& source) {
  if (!format.info().can.incremental || reader->header().frames != 1) return reader;
  return std::make_shared<SalvagingReader>(std::move(reader), format, source);
}

}  // namespace pixmill
