#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "core/geometry.h"
#include "core/source.h"
#include "formats/input_queue.h"
#include "formats/packed_pixels.h"

namespace pixmill {

/// What becomes of a frame's rectangle before the next frame is drawn.
enum class GifDisposal { Keep, Clear, Restore };

struct GifFrame {
  Rect area;
  bool isInterlaced = false;
  GifDisposal disposal = GifDisposal::Keep;
  /// Milliseconds.
  int delay = 100;
  /// -1 for none.
  int transparentIndex = -1;
  int rootBits = 0;
};

/// Walks the blocks of a GIF file, and decodes no pixels.
class GifParser {
 public:
  enum class Found { Nothing, Frame, Pixels, EndOfFrame, EndOfFile };

  /// `Nothing` asks for more input.
  Found next(InputQueue& input);
  /// Walks a whole file, and calls `onFrame` at each `Frame`.
  void walk(const Source& source, const std::function<void()>& onFrame);

  Size screen() const { return screen_; }
  /// How often the animation plays; 0 is for ever.
  int loop() const { return loop_; }
  /// The latest `Frame`.
  const GifFrame& frame() const { return frame_; }
  const Palette& palette() const { return hasLocalPalette_ ? localPalette_ : globalPalette_; }
  bool hasLocalPalette() const { return hasLocalPalette_; }
  int globalColourCount() const { return globalColourCount_; }
  /// The compressed bytes of the latest `Pixels`.
  ByteSpan pixels() const { return block_; }
  /// Whether the file ended with its trailer, rather than just after a frame.
  bool hasTrailer() const { return hasTrailer_; }
  /// As they are stored, in no stated encoding.
  const std::vector<std::string>& comments() const { return comments_; }
  /// The names of the application extensions that mean nothing here.
  const std::set<std::string>& unknownApplications() const { return unknownApplications_; }

 private:
  enum class Place { Screen, BetweenBlocks, InExtension, InPixels, End };

  // Each returns false when it needs more input.
  bool readScreen(InputQueue& input);
  bool enterBlock(InputQueue& input);
  bool readDescriptor(InputQueue& input);
  bool readSubBlock(InputQueue& input);
  void applyExtension();

  Place place_ = Place::Screen;
  Size screen_;
  int loop_ = 1;
  Palette globalPalette_;
  int globalColourCount_ = 0;
  Palette localPalette_;
  bool hasLocalPalette_ = false;
  GifFrame frame_;
  GifFrame upcoming_;
  bool hasFrame_ = false;
  /// An extension has come since the last frame, and promises another.
  bool expectsFrame_ = false;
  bool hasTrailer_ = false;
  uint8_t label_ = 0;
  bool isLoopExtension_ = false;
  bool isComment_ = false;
  std::vector<std::string> comments_;
  std::set<std::string> unknownApplications_;
  ByteSpan block_;
};

}  // namespace pixmill
