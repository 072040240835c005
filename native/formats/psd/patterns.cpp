#include "formats/psd/patterns.h"

#include "core/byte_writer.h"
#include "formats/layered/bounds.h"
#include "formats/psd/pixels.h"

namespace pixmill::psd {
namespace {

using layered::SourceCursor;

/// A pattern's version, mode, size and name come before its identifier.
std::string readId(SourceCursor& in) {
  in.skip(12);
  in.skip(uint64_t{in.fields(4).u32()} * 2);
  return in.text(in.fields(1).u8());
}

SharedBytes planarPalette(const SharedBytes& interleaved) {
  Buffer planar(768);
  for (size_t i = 0; i < 768; i++) planar.data()[i % 3 * 256 + i / 3] = interleaved.data()[i];
  return SharedBytes(std::move(planar));
}

}  // namespace

const std::map<std::string, Extent>& Patterns::index() const {
  std::call_once(indexed_, [this] {
    for (const DocumentBlock& block : file_.blocks) {
      if (block.key != "Patt" && block.key != "Pat2" && block.key != "Pat3") continue;
      try {
        for (SourceCursor in = cursorAt(file_, block.data); in.remaining() >= 4;) {
          const uint32_t length = in.fields(4).u32();
          const Extent extent{in.position(), length};
          SourceCursor pattern = in.section(length);
          extents_.emplace(readId(pattern), extent);
          in.skip(std::min<uint64_t>(-length % 4, in.remaining()));
        }
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): a layer that needs a lost pattern says so
      }
    }
  });
  return extents_;
}

VImage Patterns::picture(const std::string& id, Context& context) const {
  if (!has(id)) throw layered::changedError();
  SourceCursor in = cursorAt(file_, index().at(id));
  const auto mode = static_cast<Mode>(ByteReader(in.peek(8).span().subspan(4)).u32());
  readId(in);
  const SharedBytes palette = mode == Mode::Indexed ? planarPalette(in.bytes(772)) : SharedBytes();
  ByteReader head = in.fields(28);
  head.skip(8);

  // The channels are laid out as a layer's are, so that they can be read as one.
  Record record{.bounds = readRect(head)};
  const uint64_t slots = std::min<uint64_t>(head.u32(), 64) + 2;
  const int colours = mode == Mode::Cmyk ? 4 : mode == Mode::Rgb || mode == Mode::Lab ? 3 : 1;
  ByteWriter channels;
  int depth = 8;
  for (uint64_t slot = 0; slot < slots && in.remaining() >= 4; slot++) {
    if (in.fields(4).u32() == 0) continue;
    SourceCursor channel = in.section(in.fields(4).u32());
    if (channel.remaining() == 0) continue;
    depth = channel.fields(22).i32();
    const int count = static_cast<int>(record.channels.size());
    record.channels.push_back({count < colours ? count : Channel::kAlpha, {channels.size(), channel.remaining() + 1}});
    channels.u8(0);
    channels.bytes(channel.bytes(channel.remaining()).span());
  }
  const bool isKnown = colours > 1 || mode == Mode::Grey || mode == Mode::Multichannel || mode == Mode::Duotone;
  const bool fits = isKnown ? depth == 8 || depth == 16 || depth == 32 : mode == Mode::Indexed && depth == 8;
  if (record.bounds.empty() || !fits) throw corruptError("a pattern in it is invalid");
  File tile{Source(SharedBytes(channels.take()))};
  tile.mode = mode;
  tile.depth = depth;
  tile.channelCount = colours;
  tile.modeData = palette;
  return layerPicture(tile, ColourSpace(tile), record, context);
}

}  // namespace pixmill::psd
