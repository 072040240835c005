#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "metadata/tiff_directory.h"

namespace pixmill {

enum class ExifDirectory : uint8_t { Main, Photo, Gps, Interop };

struct ExifTag {
  ExifDirectory directory;
  uint16_t number;

  bool operator==(const ExifTag&) const = default;
};

/// An EXIF block as its fields. Damage never throws: what cannot be reached reads as absent.
/// The thumbnail is left behind, since it would show the picture as it was before any crop.
class Exif {
 public:
  Exif() = default;
  /// `block` starts at the TIFF header.
  explicit Exif(const SharedBytes& block);
  /// The fields of `main` and of the directories that it points to. Values past `mostBytes` in all are left out.
  Exif(const tiff::Structure& structure, const tiff::Directory& main, uint64_t mostBytes);

  bool empty() const;
  std::endian order() const { return order_; }
  /// All values are in memory, and no field points to another place in the block.
  tiff::Directory& fields(ExifDirectory directory) { return directories_[static_cast<size_t>(directory)]; }
  const tiff::Directory& fields(ExifDirectory directory) const { return directories_[static_cast<size_t>(directory)]; }

  bool has(ExifTag tag) const { return fields(tag.directory).contains(tag.number); }
  SharedBytes bytes(ExifTag tag) const;
  std::optional<double> number(ExifTag tag, size_t index = 0) const;
  /// Trimmed UTF-8; empty when the field is absent or holds numbers.
  std::string text(ExifTag tag) const;

  void remove(ExifTag tag) { fields(tag.directory).erase(tag.number); }
  void setBytes(ExifTag tag, tiff::Type type, SharedBytes bytes);
  void setText(ExifTag tag, std::string_view text);
  /// `type` is an integer type or a fraction.
  void setNumber(ExifTag tag, uint16_t type, double number);

  /// Empty when there is no field. The maker note stays at its offset, since most count from the block's start.
  SharedBytes block() const;

 private:
  void adopt(const tiff::Structure& structure, const tiff::Directory& main, uint64_t mostBytes);

  std::endian order_ = std::endian::big;
  std::array<tiff::Directory, 4> directories_;
  uint64_t makerNoteOffset_ = 0;
};

/// Skips the "Exif\0\0" that JPEG and some writers of other formats put first.
SharedBytes withoutExifPrefix(const SharedBytes& block);

/// What EXIF says of the pixels, which is all that opening a file needs of it.
struct ExifFacts {
  int orientation = 1;
  bool statesOrientation = false;
  /// Pixels per inch, or 0.
  double xDensity = 0;
  double yDensity = 0;
  /// Cameras mark Adobe RGB here, and embed no profile.
  bool isAdobeRgb = false;
};

ExifFacts readExifFacts(ByteSpan block);
bool saysAdobeRgb(const Exif& fields);

}  // namespace pixmill
