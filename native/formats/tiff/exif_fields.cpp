#include "formats/tiff/exif_fields.h"

#include <array>

#include "core/error.h"

namespace pixmill::tiff {
namespace {

/// Description, make, model, software, date, artist and copyright.
constexpr std::array<uint16_t, 7> kDescriptiveTags{270, 271, 272, 305, 306, 315, 33432};
/// All that one segment of a JPEG file holds, with room for the directories.
constexpr uint64_t kMostBytes = 48000;

/// Copies fields out of one structure into another of any layout.
class Copier {
 public:
  Copier(const Structure& from, Target& target, const Layout& layout) : from_(from), target_(target), layout_(layout) {}

  Directory descriptiveFieldsOf(const Directory& page) {
    Directory fields;
    for (const uint16_t tag : kDescriptiveTags) {
      if (page.contains(tag)) copy(tag, page.at(tag), fields);
    }
    for (const Tag tag : {kExifDirectory, kGpsDirectory}) {
      const uint64_t offset = from_.number(page, tag, 0);
      if (offset != 0) fields[tag] = offsetField({appendCopyOf(from_.directoryAt(offset))}, layout_);
    }
    return fields;
  }

 private:
  void copy(uint16_t tag, const Field& field, Directory& into) {
    // The first two hold offsets that a move would break.
    if (tag == kMakerNote || tag == kInteropDirectory || field.type >= kLong8 || field.byteCount() > room_) return;
    room_ -= field.byteCount();
    into[tag] = from_.loaded(field, layout_.order);
  }

  uint64_t appendCopyOf(const Directory& directory) {
    Directory fields;
    for (const auto& [tag, field] : directory) copy(tag, field, fields);
    return append(fields, target_, layout_).first;
  }

  const Structure& from_;
  Target& target_;
  const Layout& layout_;
  uint64_t room_ = kMostBytes;
};

Directory descriptiveFields(const std::function<Directory()>& read) {
  try {
    return read();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Truncated && error.code() != ErrorCode::Corrupt) throw;
    return {};
  }
}

}  // namespace

std::pair<uint64_t, uint64_t> append(const Directory& directory, Target& target, const Layout& layout) {
  const uint64_t offset = target.size() + target.size() % 2;
  const EncodedDirectory encoded = encode(directory, offset, layout);
  target.writeAt(offset, encoded.bytes.span());
  return {offset, encoded.link};
}

SharedBytes exifOf(const Structure& file, const Directory& page) {
  const Layout layout{file.layout().order, false};
  Target block;
  block.write(bytesOf({layout.order == std::endian::little ? "II*\0\0\0\0\0" : "MM\0*\0\0\0\0", 8}));
  const Directory fields = descriptiveFields([&] { return Copier(file, block, layout).descriptiveFieldsOf(page); });
  if (fields.empty()) return {};
  block.writeAt(layout.firstLink(), layout.offsetBytes(append(fields, block, layout).first).span());
  return block.take();
}

void addExif(const SharedBytes& exif, Directory& page, Target& target, const Layout& layout) {
  if (exif.empty()) return;
  page.merge(descriptiveFields([&] {
    const Structure block([&](uint64_t offset, uint64_t length) { return exif.slice(offset, length); });
    return Copier(block, target, layout).descriptiveFieldsOf(block.directoryAt(block.firstOffset()));
  }));
}

}  // namespace pixmill::tiff
