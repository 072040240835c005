#include "formats/decoder_reader.h"

#include <algorithm>

#include "core/error.h"
#include "strips/raster.h"

namespace pixmill {
namespace {

constexpr size_t kFirstChunk = size_t{4} << 10;
constexpr size_t kLargestChunk = size_t{128} << 10;

/// Passes rows on while the job lasts. The decoder's own context cannot tell, since it outlives jobs.
class CancellableSink final : public RowSink {
 public:
  CancellableSink(RowSink& sink, const Context& context) : sink_(sink), context_(context) {}

  void beginFrame(const FrameLayout& layout) override {
    context_.checkSize(layout.size);
    sink_.beginFrame(layout);
  }
  void row(int y, ByteSpan pixels) override {
    context_.checkCancelled();
    sink_.row(y, pixels);
  }
  void endFrame() override { sink_.endFrame(); }
  bool wantsPause() const override { return sink_.wantsPause(); }

 private:
  RowSink& sink_;
  const Context& context_;
};

}  // namespace

/// One pass of a decoder over the input.
class DecoderReader::Run {
 public:
  Run(const DecoderReader& reader, Size wanted, const Context& job)
      : source_(reader.source_),
        wanted_(wanted),
        context_(job.pixelLimit()),
        decoder_(reader.format_.beginDecode(reader.options_, context_)),
        frames_(reader.header_.hasAlpha) {
    if (!decoder_) {
      throw Error(ErrorCode::UnsupportedFormat,
                  std::string(reader.format_.info().title) + " cannot be read; convert it with another program");
    }
    while ((header_ = decoder_->readHeader()) == nullptr) feed(job);
    if (!wanted.empty()) decoder_->setWantedSize(wanted);
  }

  Header completeHeader() const {
    Header header = *header_;
    decoder_->completeHeader(header, source_);
    for (const std::string& warning : context_.warnings()) header.warnings.push_back(warning);
    return header;
  }

  bool canReach(const LoadRequest& request) const { return request.frame >= next_ && request.wanted == wanted_; }

  Frame decode(int index, Context& job) {
    if (source_.size() < decoder_->leastInputSize()) throw truncatedError();
    frames_.skipTo(index);
    next_ = index + 1;
    CancellableSink sink(frames_, job);
    while (true) {
      isDone_ = isDone_ || (!frames_.wantsPause() && decoder_->readRows(sink));
      if (std::optional<Frame> frame = frames_.take()) {
        for (const std::string& warning : context_.warnings()) job.warn(warning);
        return std::move(*frame);
      }
      if (isDone_) throw corruptError("it has fewer frames than it states");
      feed(job);
    }
  }

 private:
  void feed(const Context& job) {
    job.checkCancelled();
    if (hasEnded_) throw truncatedError();
    const SharedBytes chunk = source_.slice(offset_, std::min<uint64_t>(chunkSize_, source_.size() - offset_));
    decoder_->append(chunk.span());
    offset_ += chunk.size();
    chunkSize_ = std::min(chunkSize_ * 4, kLargestChunk);
    hasEnded_ = offset_ == source_.size();
    if (hasEnded_) decoder_->endOfInput();
  }

  const Source& source_;
  Size wanted_;
  Context context_;
  std::unique_ptr<Decoder> decoder_;
  const Header* header_ = nullptr;
  FrameCollector frames_;
  uint64_t offset_ = 0;
  size_t chunkSize_ = kFirstChunk;
  int next_ = 0;
  bool hasEnded_ = false;
  bool isDone_ = false;
};

DecoderReader::DecoderReader(const Format& format, Source source, Value options, Context& context)
    : format_(format), source_(std::move(source)), options_(std::move(options)) {
  header_ = Run(*this, {}, context).completeHeader();
  // A frame is held whole, however small the result.
  header_.decodeBytes += uint64_t{layoutOf(header_).rowBytes()} * header_.size.height;
}

DecoderReader::~DecoderReader() = default;

Strips DecoderReader::strips(const LoadRequest& request, Context& context) const {
  const auto [layout, samples] = decode(request, context);
  return stripsOf(rasterInfo(layout.size, layout.pixels(), context), samples);
}

Frame DecoderReader::decode(const LoadRequest& request, Context& context) const {
  context.checkSize(header_.size);
  if (header_.frames == 1) return Run(*this, request.wanted, context).decode(0, context);
  const std::lock_guard lock(mutex_);
  // Taken out, so that a decode that fails is not resumed.
  std::unique_ptr<Run> run = std::move(paused_);
  if (!run || !run->canReach(request)) run = std::make_unique<Run>(*this, request.wanted, context);
  Frame frame = run->decode(request.frame, context);
  if (request.frame + 1 < header_.frames) paused_ = std::move(run);
  return frame;
}

}  // namespace pixmill
