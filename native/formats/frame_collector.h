#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "formats/frame.h"

namespace pixmill {

/// Gathers a decoder's rows into whole frames, and pauses it after each.
class FrameCollector final : public RowSink {
 public:
  /// Without `keepAlpha`, the rows' alpha is known to be opaque and is left out.
  explicit FrameCollector(bool keepAlpha = true) : keepAlpha_(keepAlpha) {}

  /// Frames before this one are not kept.
  void skipTo(int frame);
  /// The oldest finished frame, if there is one.
  std::optional<Frame> take();

  void beginFrame(const FrameLayout& layout) override;
  void row(int y, ByteSpan pixels) override;
  void endFrame() override;
  bool wantsPause() const override { return !finished_.empty(); }

 private:
  bool keepAlpha_;
  int firstKept_ = 0;
  int current_ = 0;
  FrameLayout given_;
  FrameLayout kept_;
  Buffer samples_;
  std::vector<bool> isFilled_;
  std::deque<Frame> finished_;
};

}  // namespace pixmill
