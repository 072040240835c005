#pragma once

#include <memory>

#include "formats/palette/quantiser.h"

namespace pixmill::gif {

/// Gives each frame a palette: the file's own, which is the first frame's, wherever that does nearly as well as a new
/// one.
class FramePalettes {
 public:
  /// Up to this many, no colour can be spared to mark the pixels that have not changed.
  static constexpr int kFewColours = 4;

  struct Choice {
    std::shared_ptr<const palette::ColourMap> map;
    /// As `palette::meanError`.
    double error = 0;
    bool isLocal = false;
  };

  FramePalettes(const palette::Settings& settings, bool isAnimation) : settings_(settings), isAnimation_(isAnimation) {}

  /// New palettes need then be only somewhat better than this one, which may be empty. Scaling blends a few colours
  /// into thousands, and keeping those apart would multiply the size of the file.
  void measureBy(const palette::Colours& sourcePalette);
  /// Whether every frame so far has kept all its colours.
  bool isLossless() const { return isLossless_; }
  /// With `needsClear`, or if a pixel is clear, index 0 is the clear colour.
  Choice choose(const RgbaView& pixels, bool needsClear, Context& context);

 private:
  Choice exactChoice(const palette::Colours& colours);
  Choice reducedChoice(const RgbaView& pixels, bool needsClear, Context& context);
  Choice withNewMap(const palette::Colours& colours);

  palette::Settings settings_;
  bool isAnimation_;
  bool isLossless_ = true;
  std::shared_ptr<const palette::ColourMap> global_;
  std::unique_ptr<const palette::ColourMap> source_;
  /// The error of the last large frame, which the small ones after it need not beat.
  double usualError_ = 0;
};

}  // namespace pixmill::gif
