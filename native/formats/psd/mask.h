#pragma once

#include <optional>

#include "formats/psd/file.h"
#include "formats/psd/path.h"
#include "picture/libvips.h"

namespace pixmill::psd {

/// One of the things that hide parts of a layer.
struct MaskPart {
  enum class Kind { Painted, Vector, Artboard };

  Kind kind = Kind::Painted;
  Rect bounds;
  /// 0 or 1, before `density`.
  double outside = 0;
  double density = 1;
  double feather = 0;
  /// Its pixels are in this channel, or drawn from `path`; with neither, all of `bounds` shows.
  const Channel* channel = nullptr;
  std::optional<Path> path;
};

/// A layer's enabled masks as the one mask that the compositor takes. It points into the record.
class Mask {
 public:
  Mask(const File& file, const Record& record);

  bool hidesNothing() const { return parts_.empty(); }
  bool has(MaskPart::Kind kind) const;
  /// Whether a density or feather is part of it.
  bool hasSettings() const;
  /// Never empty.
  Rect bounds() const;
  double outside() const;
  /// Its bounds, at `size`.
  VImage picture(const File& file, Size size, Context& context) const;

 private:
  VImage storedPicture(const File& file, Context& context) const;

  std::vector<MaskPart> parts_;
  Rect canvas_;
};

/// Where the pixels of one of a record's channels lie.
Rect boundsOfChannel(const Record& record, int id);
/// Of the record's first mask, which is painted unless it is the rendering of a vector mask.
bool hasDisabledMask(const Record& record);
bool hasOnlyRenderedMask(const Record& record);

/// Whether a shape's outline has a density or feather. Its stored pixels then lack what shows beyond the outline.
bool hasSoftOutline(const Record& record);
/// Whether a shape's pixels, stored or drawn, already end at its outline. If not, the outline is part of its mask.
bool isCutToOutline(const Record& record);

/// The block with a layer's outline, enabled or not; null when it has none.
inline const SharedBytes* outlineOf(const Record& record) { return record.block({"vmsk", "vsms"}); }
/// Whether the record is a fill or shape layer.
inline bool isFill(const Record& record) { return record.block({"SoCo", "GdFl", "PtFl", "vscg"}) != nullptr; }
inline const SharedBytes* artboardOf(const Record& record) { return record.block({"artb", "artd", "abdd"}); }

}  // namespace pixmill::psd
