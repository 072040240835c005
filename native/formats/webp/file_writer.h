#pragma once

#include <optional>

#include "core/target.h"
#include "formats/webp/container.h"

namespace pixmill::webp {

/// The chunks of one picture, with their headers.
struct EncodedImage {
  Buffer chunks;
  bool hasAlpha = false;

  void add(std::string_view type, ByteSpan contents);
};

EncodedImage copyOf(const StoredImage& stored, const Source& file);

/// Writes the container around pictures as they come.
class FileWriter {
 public:
  /// All of `metadata` is written, with its profile. `plays` is empty for a still picture, and 0 for ever.
  FileWriter(Size canvas, Metadata metadata, std::optional<int> plays, Target& target);

  /// A still picture has no use for `placing`.
  void add(const EncodedImage& image, const Placing& placing = {});
  /// After the pictures.
  void addChunk(std::string_view type, ByteSpan contents);
  void finish();

 private:
  void writeStart(bool isExtended);

  Size canvas_;
  Metadata metadata_;
  std::optional<int> plays_;
  Target& target_;
  uint8_t features_;
  bool isExtended_ = false;
};

}  // namespace pixmill::webp
