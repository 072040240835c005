#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/context.h"
#include "core/source.h"
#include "formats/jpeg/frame.h"
#include "strips/strip_source.h"

namespace pixmill::jpeg {

struct PlaneRequest {
  /// Per component: 1, 2, 4 or 8. It divides the component's own resolution, so 4:2:0 chroma at 1 has as many
  /// samples as luma at 2. A reduced sample is the mean of those that it stands for.
  std::array<int, kMostComponents> shrink{1, 1, 1, 1};
  /// Per component: whether to throw `Aliasing` at a pattern that is too fine for its shrink, which is 2 or 4.
  std::array<bool, kMostComponents> watchesAliasing{};
  /// Empty, or the stored pixels that the caller will look at. Only the strips that touch them come, and only the
  /// MCUs that touch them hold meaningful samples. Positions stay those of the whole plane.
  Rect region;
};

struct PlaneLayout {
  /// In samples, rounded up: the last column and row may reach past the picture.
  Size size;
  /// Stored pixels per sample. Sample `i` covers `i * xStep` to `(i + 1) * xStep`, so that the picture is exactly
  /// `frame.size.width / xStep` samples wide.
  double xStep = 1;
  double yStep = 1;
  /// Rows in every strip but the last.
  int stripHeight = 0;
};

/// Decodes the components of any JPEG from top to bottom, without upsampling or colour conversion. It holds one strip
/// and a bounded part of the input; only an unusual file with several scans also needs `Header::decodeBytes`.
class PlaneDecoder {
 public:
  /// `frame` comes from `describe` or `frameOf`. `context` must outlive the decoder.
  PlaneDecoder(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context);
  ~PlaneDecoder();

  const PlaneLayout& layout(int component) const;
  /// One row of MCUs, valid until the next call; null after the last. Throws `truncated` or `corrupt` where pixels are
  /// lost.
  const Strip* next();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace pixmill::jpeg
