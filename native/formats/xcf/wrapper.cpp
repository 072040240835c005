#include "formats/xcf/wrapper.h"

#include <optional_codecs.h>

#include <zlib.h>
#ifdef PIXMILL_HAS_BZIP2
#include <bzlib.h>
#endif
#ifdef PIXMILL_HAS_LZMA
#include <lzma.h>
#endif

#include <algorithm>
#include <array>

#include "formats/xcf/structure.h"

namespace pixmill::xcf {
namespace {

constexpr size_t kStepBytes = size_t{1} << 20;

enum class Direction { Expand, Compress };
enum class Progress { More, Done, Damaged };

/// One of three libraries with the same shape of interface.
class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;
  /// Moves both spans past what it has used. `input` is all that is left.
  virtual Progress step(ByteSpan& input, MutableByteSpan& output) = 0;

 protected:
  /// Calls `run(isLastInput)` with the library's `state` pointed at the spans.
  template <typename State, typename Run>
  static int advance(State& state, ByteSpan& input, MutableByteSpan& output, Run run) {
    const size_t offered = std::min(input.size(), kStepBytes);
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): the libraries only read it
    state.next_in = reinterpret_cast<decltype(state.next_in)>(const_cast<uint8_t*>(input.data()));
    state.avail_in = static_cast<unsigned>(offered);
    state.next_out = reinterpret_cast<decltype(state.next_out)>(output.data());
    state.avail_out = static_cast<unsigned>(output.size());
    const int status = run(offered == input.size());
    input = input.subspan(offered - state.avail_in);
    output = output.last(state.avail_out);
    return status;
  }
};

class GzipStream final : public Stream {
 public:
  explicit GzipStream(Direction direction) : expands_(direction == Direction::Expand) {
    constexpr int kGzipWindow = 16 + MAX_WBITS;
    const int status = expands_ ? inflateInit2(&state_, kGzipWindow)
                                : deflateInit2(&state_, 6, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY);
    if (status != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { expands_ ? inflateEnd(&state_) : deflateEnd(&state_); }

  Progress step(ByteSpan& input, MutableByteSpan& output) override {
    const int status = advance(state_, input, output, [&](bool isLast) {
      return expands_ ? inflate(&state_, Z_NO_FLUSH) : deflate(&state_, isLast ? Z_FINISH : Z_NO_FLUSH);
    });
    if (status == Z_STREAM_END) return Progress::Done;
    return status == Z_OK || status == Z_BUF_ERROR ? Progress::More : Progress::Damaged;
  }

 private:
  bool expands_;
  z_stream state_{};
};

#ifdef PIXMILL_HAS_BZIP2
class Bzip2Stream final : public Stream {
 public:
  explicit Bzip2Stream(Direction direction) : expands_(direction == Direction::Expand) {
    const int status = expands_ ? BZ2_bzDecompressInit(&state_, 0, 0) : BZ2_bzCompressInit(&state_, 9, 0, 0);
    if (status != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2Stream() override { expands_ ? BZ2_bzDecompressEnd(&state_) : BZ2_bzCompressEnd(&state_); }

  Progress step(ByteSpan& input, MutableByteSpan& output) override {
    const int status = advance(state_, input, output, [&](bool isLast) {
      return expands_ ? BZ2_bzDecompress(&state_) : BZ2_bzCompress(&state_, isLast ? BZ_FINISH : BZ_RUN);
    });
    return status == BZ_STREAM_END ? Progress::Done : status >= 0 ? Progress::More : Progress::Damaged;
  }

 private:
  bool expands_;
  bz_stream state_{};
};
#endif

#ifdef PIXMILL_HAS_LZMA
class XzStream final : public Stream {
 public:
  explicit XzStream(Direction direction) : expands_(direction == Direction::Expand) {
    constexpr uint64_t kMostMemory = uint64_t{256} << 20;
    const lzma_ret status =
        expands_ ? lzma_stream_decoder(&state_, kMostMemory, 0) : lzma_easy_encoder(&state_, 3, LZMA_CHECK_CRC64);
    if (status != LZMA_OK) throw std::bad_alloc();
  }
  ~XzStream() override { lzma_end(&state_); }

  Progress step(ByteSpan& input, MutableByteSpan& output) override {
    const int status = advance(state_, input, output, [&](bool isLast) {
      return lzma_code(&state_, isLast && !expands_ ? LZMA_FINISH : LZMA_RUN);
    });
    if (status == LZMA_STREAM_END) return Progress::Done;
    return status == LZMA_OK || status == LZMA_BUF_ERROR ? Progress::More : Progress::Damaged;
  }

 private:
  bool expands_;
  lzma_stream state_{};
};
#endif

std::unique_ptr<Stream> streamFor(Wrapper wrapper, Direction direction) {
  if (wrapper == Wrapper::Gzip) return std::make_unique<GzipStream>(direction);
#ifdef PIXMILL_HAS_BZIP2
  if (wrapper == Wrapper::Bzip2) return std::make_unique<Bzip2Stream>(direction);
#endif
#ifdef PIXMILL_HAS_LZMA
  if (wrapper == Wrapper::Xz) return std::make_unique<XzStream>(direction);
#endif
  throw Error(ErrorCode::UnsupportedFeature, std::string("this build of pixmill has no ") +
                                                 (wrapper == Wrapper::Xz ? "xz" : "bzip2") +
                                                 "; use plain .xcf or .xcf.gz");
}

/// Tiles are compressed already, so a real file shrinks by far less than this.
uint64_t mostUnwrappedBytes(uint64_t wrappedBytes, const Context& context) {
  constexpr uint64_t kAlwaysAllowed = uint64_t{64} << 20;
  constexpr uint64_t kGreatestRatio = 100;
  return std::max(kAlwaysAllowed,
                  std::min(wrappedBytes * kGreatestRatio / 4, static_cast<uint64_t>(context.pixelLimit())) * 4);
}

}  // namespace

Wrapper wrapperOf(ByteSpan head) {
  const std::string_view text = textOf(head);
  if (text.starts_with("\x1F\x8B")) return Wrapper::Gzip;
  if (text.starts_with("BZh")) return Wrapper::Bzip2;
  return text.starts_with("\3757zXZ") ? Wrapper::Xz : Wrapper::None;
}

Wrapper wrapperNamed(std::string_view name) {
  return name == "gzip" ? Wrapper::Gzip : name == "bzip2" ? Wrapper::Bzip2 : name == "xz" ? Wrapper::Xz : Wrapper::None;
}

Match sniffThroughWrapper(ByteSpan head) {
  const Wrapper wrapper = wrapperOf(head);
  if (wrapper == Wrapper::None) return textOf(head).starts_with(kMagic) ? Match::Yes : Match::No;
  // bzip2 gives nothing before a whole block is in, and no other format comes in either of these.
  if (wrapper != Wrapper::Gzip) return Match::Maybe;
  std::array<uint8_t, kMagic.size()> start{};
  MutableByteSpan room(start);
  GzipStream(Direction::Expand).step(head, room);
  return textOf(start) == kMagic ? Match::Yes : Match::No;
}

Source unwrapped(const Source& source, Context& context) {
  const Wrapper wrapper = wrapperOf(source.head());
  if (wrapper == Wrapper::None) return source;
  const SharedBytes wrapped = source.all();
  ByteSpan input = wrapped.span();
  Buffer file;
  for (auto stream = streamFor(wrapper, Direction::Expand); stream;) {
    context.checkCancelled();
    const size_t made = file.size();
    const size_t left = input.size();
    file.resize(made + kStepBytes);
    MutableByteSpan room = file.span().subspan(made);
    const Progress progress = stream->step(input, room);
    file.resize(file.size() - room.size());

    if (file.size() >= kMagic.size() && !textOf(file.span()).starts_with(kMagic)) {
      throw Error(ErrorCode::UnsupportedFormat, "it is a compressed file that holds no XCF; unpack it first");
    }
    if (file.size() > mostUnwrappedBytes(source.size(), context)) {
      throw Error(ErrorCode::LimitExceeded, "it unpacks to more than " + std::to_string((file.size() >> 20) - 1) +
                                                " MB; if you trust it, unpack it first");
    }
    if (progress == Progress::Damaged) throw corruptError("it does not decompress");
    if (progress == Progress::More && file.size() == made && input.size() == left) throw truncatedError();
    // Parallel compressors write several streams, one after another.
    if (progress == Progress::Done)
      stream = wrapperOf(input) == wrapper ? streamFor(wrapper, Direction::Expand) : nullptr;
  }
  return Source(SharedBytes(std::move(file)));
}

void writeWrapped(ByteSpan file, Wrapper wrapper, Target& target, Context& context) {
  const auto stream = streamFor(wrapper, Direction::Compress);
  Buffer chunk(kStepBytes);
  for (Progress progress = Progress::More; progress != Progress::Done;) {
    context.checkCancelled();
    MutableByteSpan room = chunk.span();
    progress = stream->step(file, room);
    if (progress == Progress::Damaged) throw Error(ErrorCode::Internal, "the compressor failed");
    target.write(chunk.span().first(chunk.size() - room.size()));
  }
}

}  // namespace pixmill::xcf
