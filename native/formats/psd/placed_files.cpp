#include "formats/psd/placed_files.h"

#include "formats/psd/descriptor.h"
#include "formats/registry.h"
#include "picture/orientation.h"

namespace pixmill::psd {
namespace {

using layered::SourceCursor;

constexpr uint64_t kHeadSize = 4096;
constexpr uint64_t kLongestOpenSettings = 64 << 10;

/// Formats that give a picture by themselves, and that refer to no other file.
const Format* formatOf(const Source& source, const Extent& data) {
  const Format* format = sniffFormat(source.slice(data.offset, std::min(data.length, kHeadSize)).span());
  for (const std::string_view name : {"png", "jpeg", "psd", "psb", "tiff", "webp", "gif", "bmp", "svg"}) {
    if (format != nullptr && format->info().name == name) return format;
  }
  return nullptr;
}

void addEntry(SourceCursor in, std::map<std::string, Extent>& extents) {
  if (in.text(4) != "liFD") return;
  in.skip(4);
  const std::string id = in.text(in.fields(1).u8());
  in.skip(uint64_t{in.fields(4).u32()} * 2 + 8);
  const uint64_t length = in.fields(8).u64();
  if (in.fields(1).u8() != 0) {
    in.skip(4);
    const SharedBytes settings = in.peek(std::min(in.remaining(), kLongestOpenSettings));
    ByteReader reader(settings.span());
    readDescriptor(reader);
    in.skip(reader.position());
  }
  extents.emplace(id, in.skip(length));
}

}  // namespace

const std::map<std::string, Extent>& PlacedFiles::index() const {
  std::call_once(indexed_, [this] {
    for (const DocumentBlock& block : file_.blocks) {
      if (block.key != "lnk2" && block.key != "lnk3" && block.key != "lnkD") continue;
      try {
        for (SourceCursor in = cursorAt(file_, block.data); in.remaining() >= 8;) {
          const uint64_t length = in.fields(8).u64();
          addEntry(in.section(length), extents_);
          in.skip(std::min<uint64_t>(-length % 4, in.remaining()));
        }
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the layers keep their stored pixels
      }
    }
  });
  return extents_;
}

bool PlacedFiles::canOpen(const std::string& id) const {
  return index().contains(id) && formatOf(file_.source, index().at(id)) != nullptr;
}

VImage PlacedFiles::picture(const std::string& id, Size wanted, Context& context) const {
  if (!canOpen(id)) return {};
  const Extent& data = index().at(id);
  const Source source(file_.source.slice(data.offset, data.length));
  const std::unique_ptr<Reader> reader = formatOf(file_.source, data)->open(source, {}, context);
  const Header& header = reader->header();
  if (!header.layers.empty() && !header.hasStoredComposite) return {};
  context.checkSize(header.size);
  const VImage stored = reader->load({.wanted = oriented(wanted, header.orientation)}, context);
  return inMemory(reoriented(stored, header.orientation, context), context);
}

}  // namespace pixmill::psd
