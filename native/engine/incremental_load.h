#pragma once

#include <memory>
#include <optional>

#include "engine/pixbuf_sink.h"
#include "formats/format.h"

namespace pixmill {

/// The native half of an `ImageLoader`. It is a state machine that holds no thread: each step may run on any, but
/// only one at a time. lib/engine/loader.ts describes the steps' requests and answers.
class IncrementalLoad {
 public:
  /// Without `forced`, the content decides the format.
  IncrementalLoad(const Format* forced, int64_t pixelLimit, CancelFlag cancelled)
      : context_(pixelLimit, std::move(cancelled)), forced_(forced) {}

  Value step(const Value& request);

 private:
  enum class State { Hungry, Paused, Done, Foreign };

  State advance(ByteSpan bytes, Size wanted);
  /// Nothing once the format is known.
  std::optional<State> identify();
  State decodeIncrementally(Size wanted);
  State peekAtHeader();
  State decodeWhole(Size wanted);
  State announce(Size size);

  Context context_;
  const Format* forced_;
  const Format* format_ = nullptr;
  bool hasEnded_ = false;
  bool hasAnnounced_ = false;
  int loop_ = 0;
  Value::Array events_;
  std::optional<PixbufSink> sink_;

  std::unique_ptr<Decoder> decoder_;

  /// All input until there is a decoder for it, which for some formats is never.
  Buffer held_;
  size_t nextPeekAt_ = 0;
  SharedBytes whole_;
  std::unique_ptr<Reader> reader_;
  int nextFrame_ = 0;
};

}  // namespace pixmill
