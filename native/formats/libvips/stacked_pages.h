#pragma once

#include <exception>
#include <mutex>

#include "formats/format.h"
#include "picture/libvips.h"

namespace pixmill {

/// The frames of an animation as the one tall picture that libvips's savers take, with only one in memory at a time.
/// All take the first one's size, depth and profile. It must outlive every use of `picture()`.
class StackedPages {
 public:
  StackedPages(const SaveRequest& request, Context& context);

  const VImage& picture() const { return stacked_; }
  /// Throws what a page threw, which libvips could only report as a failure without a cause.
  void rethrowFailure() const;

 private:
  static int generate(VipsRegion* region, void* sequence, void* self, void* unused, gboolean* stop);
  void fill(VipsRegion* region);
  VImage conformed(const VImage& page) const;

  const SaveRequest& request_;
  Context& context_;
  VImage first_;
  VImage stacked_;
  std::mutex mutex_;
  int index_ = -1;
  SharedBytes samples_;
  std::exception_ptr failure_;
};

}  // namespace pixmill
