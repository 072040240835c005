#pragma once

#include <mutex>

#include "formats/format.h"
#include "picture/libvips.h"

namespace pixmill {

/// Whatever a libvips loader gives (Lab, float, extra bands), as an engine picture with its profile and nothing else.
VImage enginePictureFrom(const VImage& loaded, Context& context);

/// The base of readers that load through libvips. A subclass says how to call its loader.
class LibvipsReader : public Reader {
 public:
  const Header& header() const override { return header_; }
  VImage load(const LoadRequest& request, Context& context) const override;

  /// Fills the header from what libvips reads. Call it once, after construction.
  void readHeader();

 protected:
  explicit LibvipsReader(Source source) : source_(std::move(source)) {}

  /// A `request.frame` of -1 asks for all frames of an animation, stacked.
  virtual VImage openPicture(const LoadRequest& request) const = 0;
  /// A chance to correct the header, with the picture that it came from.
  virtual void amendHeader(Header& /*header*/, const VImage& /*first*/) const {}

  const Source& source() const { return source_; }
  /// The options that every loader takes.
  static vips::VOption* commonOptions();
  /// `commonOptions` and the frames of `request`.
  static vips::VOption* frameOptions(const LoadRequest& request);

 private:
  VImage animationFrame(int frame, Context& context) const;

  Source source_;
  Header header_;
  // Each frame builds on those before it, so one decode serves all frames that are asked for in order.
  mutable std::mutex mutex_;
  mutable VImage stackedFrames_;
  mutable int nextFrame_ = 0;
};

template <typename Subclass, typename... Arguments>
std::unique_ptr<Reader> openThroughLibvips(Arguments&&... arguments) {
  auto reader = std::make_unique<Subclass>(std::forward<Arguments>(arguments)...);
  reader->readHeader();
  return reader;
}

}  // namespace pixmill
