#pragma once

#include <memory>
#include <mutex>

#include "formats/format.h"
#include "formats/frame_collector.h"

namespace pixmill {

/// Supplies the header, whole loads and the frames of an animation from a format's `Decoder`.
class DecoderReader : public StreamingReader {
 public:
  /// Reads no more of the input than its header needs.
  DecoderReader(const Format& format, Source source, Value options, Context& context);
  ~DecoderReader() override;

  const Header& header() const override { return header_; }
  Strips strips(const LoadRequest& request, Context& context) const override;
  /// Frames that are asked for in order cost one decode in total.
  Frame decode(const LoadRequest& request, Context& context) const;

 private:
  class Run;

  const Format& format_;
  Source source_;
  Value options_;
  Header header_;
  mutable std::mutex mutex_;
  /// A decode that stopped between two frames.
  mutable std::unique_ptr<Run> paused_;
};

}  // namespace pixmill
