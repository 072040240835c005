#pragma once

#include <memory>
#include <span>
#include <vector>

#include "formats/jpeg/frame.h"
#include "formats/jpeg/plane_encoder.h"

namespace pixmill::jpeg {

/// Writes a file from its rows, one row of MCUs at a time. Only a progressive one is held whole.
class StripEncoder {
 public:
  /// What turns full strips into the rest of a file.
  class Coder {
   public:
    virtual ~Coder() = default;
    virtual void write(std::span<Plane> strip) = 0;
    virtual void finish() = 0;
  };

  /// `colours` is grey, YCbCr, or CMYK with 255 for no ink. Refuses a size that JPEG cannot hold.
  StripEncoder(Size size, Colours colours, const EncodeOptions& options, const Metadata& metadata, Target& target,
               Context& context);

  const Frame& frame() const { return frame_; }
  /// Where the rows of the next strip go, with 64 bytes to spare after each. Only the picture itself needs filling.
  Plane& plane(int component) { return strip_[component]; }
  /// Codes the strip, and after the last one finishes the file.
  void writeStrip();

 private:
  Frame frame_;
  Context& context_;
  std::vector<Plane> strip_;
  std::unique_ptr<Coder> coder_;
  int stripsWritten_ = 0;
};

}  // namespace pixmill::jpeg
