#pragma once

#include "core/content.h"

namespace pixmill {

/// core/loss_words.cpp has each one's code and wording. Where a `detail` is expected, the comment gives an example.
enum class ContentKind : uint8_t {
  Frames,
  /// "16x16": another size of an icon.
  IconSize,
  Layers,
  /// "the mask of layer \"Sky\"".
  LayerProperty,
  /// "the guides": what a document has beside its layers.
  DocumentPart,
  /// Text and drawings that are not pixels yet.
  Vector,
  /// "a linked picture": a part of a drawing that cannot be rendered.
  Undrawn,

  /// "16": bits per sample.
  Depth,
  /// Signed or floating-point samples, whose range may pass black and white.
  SampleRange,
  /// Channels beside colour and alpha.
  ExtraChannels,
  Alpha,
  Cmyk,
  /// Pixels that were stored exactly, in a format that can also store them with loss.
  Lossless,
  /// "PQ": brightness beyond that of white.
  HighDynamicRange,
  /// Pixels that are not square.
  PixelShape,

  GainMap,
  /// "a depth map": a picture that goes with the main one.
  AuxiliaryPicture,
  Video,
  /// Unknown bytes after the end of the picture.
  Trailer,
  /// "APP5 segment": a chunk, segment or tag of unknown meaning.
  UnknownBlock,
  /// "APP4 segment": a camera's or program's own notes, of a known kind.
  MakerData,
  /// A C2PA manifest, which signs the very bytes of the file.
  Credentials,
  /// "the maker note": a part of EXIF, XMP or IPTC, or a text.
  Metadata,
  /// A clipping path or other outline.
  Path,
};

}  // namespace pixmill
