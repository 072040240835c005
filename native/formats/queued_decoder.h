#pragma once

#include "core/context.h"
#include "core/error.h"
#include "formats/decoder.h"
#include "formats/input_queue.h"

namespace pixmill {

/// The base of decoders that parse their own bytes. It queues the input, and refuses a header whose size is empty or
/// past the pixel limit before any row is asked for.
class QueuedDecoder : public Decoder {
 public:
  void append(ByteSpan bytes) final { input_.append(bytes); }
  void endOfInput() final { input_.end(); }

  const Header* readHeader() final {
    if (hasHeader_) return &header_;
    if (!parseHeader()) return nullptr;
    if (header_.size.empty()) throw corruptError("it states no size");
    context_.checkSize(header_.size);
    hasHeader_ = true;
    return &header_;
  }

  bool readRows(RowSink& sink) final {
    isDone_ = isDone_ || (readHeader() != nullptr && decodeRows(sink));
    return isDone_;
  }

 protected:
  explicit QueuedDecoder(Context& context) : context_(context) {}

  /// Fills `header_`. Both return false to wait for more input, and are not called again once they return true.
  virtual bool parseHeader() = 0;
  virtual bool decodeRows(RowSink& sink) = 0;

  /// Where a format lets pixels go unstated, a few bytes could otherwise demand gigabytes.
  static void checkBlankPixels(int64_t count) {
    constexpr int64_t kMostBlankPixels = int64_t{1} << 25;
    if (count > kMostBlankPixels) throw corruptError("it states a size far larger than its pixels cover");
  }

  Context& context_;
  InputQueue input_;
  Header header_;

 private:
  bool hasHeader_ = false;
  bool isDone_ = false;
};

}  // namespace pixmill
