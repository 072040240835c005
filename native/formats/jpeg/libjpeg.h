#pragma once

#include <csetjmp>
#include <cstdio>
#include <exception>
#include <optional>

// jpeglib.h needs <cstdio> first.
#include <jpeglib.h>

#include "core/context.h"
#include "core/error.h"
#include "core/plane.h"
#include "core/source.h"
#include "core/target.h"
#include "formats/jpeg/frame.h"

namespace pixmill::jpeg {

/// Turns libjpeg's failures, which leave by `longjmp`, into exceptions. The only home of `setjmp`.
class Libjpeg {
 public:
  Libjpeg(const Libjpeg&) = delete;
  Libjpeg& operator=(const Libjpeg&) = delete;

  /// Every libjpeg call goes through here. A failure jumps out of `calls`, so it must hold nothing with a destructor.
  template <typename Calls>
  auto run(const Calls& calls) {
    // NOLINTNEXTLINE(cert-err52-cpp): libjpeg offers no other way out of a failure.
    if (setjmp(escape_) != 0) std::rethrow_exception(failure_);
    return calls();
  }

 protected:
  Libjpeg();
  virtual ~Libjpeg() = default;

  template <typename Self, typename Info>
  static Self& ownerOf(Info* info) {
    return static_cast<Self&>(*static_cast<Libjpeg*>(info->client_data));
  }

  /// For callbacks: carries an exception past libjpeg's frames, to `run`.
  template <typename Work>
  void shielded(const Work& work) {
    try {
      work();
      return;
    } catch (...) {
      failure_ = std::current_exception();
    }
    // NOLINTNEXTLINE(cert-err52-cpp)
    std::longjmp(escape_, 1);
  }

  jpeg_error_mgr* errorManager() { return &errors_; }
  virtual Error errorFor(int code, const char* text) const = 0;
  virtual void onWarning(int /*code*/, const char* /*text*/) {}

 private:
  jpeg_error_mgr errors_{};
  std::jmp_buf escape_{};
  std::exception_ptr failure_;
};

/// Fails where pixels are lost, and warns of faults that lose none.
class Decompressor final : public Libjpeg {
 public:
  /// Reads as much of the input as each call needs.
  Decompressor(const Source& source, Context& context);
  /// Is given its bytes by `append`; calls suspend when they run out.
  explicit Decompressor(Context& context);
  ~Decompressor() override;

  jpeg_decompress_struct* info() { return &info_; }
  void append(ByteSpan bytes);
  void endOfInput() { hasAllInput_ = true; }
  /// False when it suspends.
  bool readHeader();
  /// Makes sure that libjpeg fills buffers sized for `frame`, even if the file has changed since that was read.
  void checkMatches(const Frame& frame);
  /// Call it once all scans are read: an input that ends between two of them raises no error by itself.
  void checkScansComplete();
  /// Stops at a cancellation or too many scans. Calls that read several scans check it themselves.
  void checkProgress() const;

 private:
  Error errorFor(int code, const char* text) const override;
  void onWarning(int code, const char* text) override;
  bool fill();
  ByteSpan nextOfSource();
  void skip(size_t count);

  Context& context_;
  jpeg_decompress_struct info_{};
  jpeg_source_mgr input_{};
  jpeg_progress_mgr progress_{};
  std::optional<Source> source_;
  /// In the source.
  uint64_t position_ = 0;
  uint64_t bufferEnd_ = 0;
  Buffer buffer_;
  size_t bytesToSkip_ = 0;
  bool hasAllInput_ = false;
  bool passedEnd_ = false;
};

/// Leaves out the start-of-image marker, which `fileStart` has.
class Compressor final : public Libjpeg {
 public:
  explicit Compressor(Target& target);
  ~Compressor() override;

  jpeg_compress_struct* info() { return &info_; }

 private:
  Error errorFor(int code, const char* text) const override;
  void flush(size_t length);

  Target& target_;
  jpeg_compress_struct info_{};
  jpeg_destination_mgr output_{};
  size_t bytesToLeaveOut_ = 2;
  Buffer buffer_;
};

/// A strip as the row pointers that libjpeg's raw data calls take.
class StripRows {
 public:
  static constexpr int kMostRows = 4 * kBlockSide;

  explicit StripRows(std::span<Plane> strip);
  StripRows(const StripRows&) = delete;
  StripRows& operator=(const StripRows&) = delete;

  JSAMPIMAGE planes() { return planes_.data(); }

 private:
  std::array<std::array<JSAMPROW, kMostRows>, kMostComponents> rows_{};
  std::array<JSAMPARRAY, kMostComponents> planes_{};
};

J_COLOR_SPACE colourSpaceOf(Colours colours);

}  // namespace pixmill::jpeg
