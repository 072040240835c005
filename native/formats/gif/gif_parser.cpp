#include "formats/gif/gif_parser.h"

#include <algorithm>
#include <utility>

#include "core/byte_reader.h"

namespace pixmill {
namespace {

constexpr size_t kScreenSize = 13;
constexpr size_t kDescriptorSize = 10;
constexpr uint8_t kControlLabel = 0xf9;
constexpr uint8_t kCommentLabel = 0xfe;
constexpr size_t kMostNotes = 16;
constexpr uint8_t kApplicationLabel = 0xff;

size_t paletteBytes(uint8_t flags) { return (flags & 0x80) != 0 ? size_t{6} << (flags & 7) : 0; }

Palette paletteFrom(ByteSpan table) {
  Palette palette;
  // A file may have no colours at all, and is then black and white.
  palette.colours[1].fill(255);
  for (size_t i = 0; i < table.size() / 3; i++) std::copy_n(&table[i * 3], 3, palette.colours[i].begin());
  return palette;
}

GifDisposal disposalFrom(int method) {
  // Early encoders wrote 4 for 3.
  return method == 2 ? GifDisposal::Clear : method == 3 || method == 4 ? GifDisposal::Restore : GifDisposal::Keep;
}

}  // namespace

GifParser::Found GifParser::next(InputQueue& input) {
  while (true) {
    switch (place_) {
      case Place::Screen:
        if (!readScreen(input)) return Found::Nothing;
        break;
      case Place::BetweenBlocks:
        if (!enterBlock(input)) return Found::Nothing;
        if (place_ == Place::InPixels) return Found::Frame;
        break;
      case Place::InExtension:
        if (!readSubBlock(input)) return Found::Nothing;
        applyExtension();
        break;
      case Place::InPixels:
        if (!readSubBlock(input)) return Found::Nothing;
        return block_.empty() ? Found::EndOfFrame : Found::Pixels;
      case Place::End:
        if (!hasFrame_) throw corruptError("it has no frames");
        return Found::EndOfFile;
    }
  }
}

void GifParser::walk(const Source& source, const std::function<void()>& onFrame) {
  constexpr uint64_t kChunk = 64 << 10;
  InputQueue input;
  uint64_t offset = 0;
  for (Found found = Found::Nothing; found != Found::EndOfFile; found = next(input)) {
    if (found == Found::Frame) onFrame();
    if (found != Found::Nothing) continue;
    const SharedBytes chunk = source.slice(offset, std::min(kChunk, source.size() - offset));
    input.append(chunk.span());
    offset += chunk.size();
    if (offset == source.size()) input.end();
  }
}

bool GifParser::readScreen(InputQueue& input) {
  if (!input.has(kScreenSize)) return false;
  const size_t tableBytes = paletteBytes(input.pending()[10]);
  if (!input.has(kScreenSize + tableBytes)) return false;
  ByteReader reader(input.take(kScreenSize).subspan(6), std::endian::little);
  screen_ = {reader.u16(), reader.u16()};
  globalPalette_ = paletteFrom(input.take(tableBytes));
  globalColourCount_ = static_cast<int>(tableBytes / 3);
  place_ = Place::BetweenBlocks;
  return true;
}

bool GifParser::enterBlock(InputQueue& input) {
  // Browsers show files that lack the trailer or have something else in its place.
  if (input.ended() && input.pending().empty() && hasFrame_ && !expectsFrame_) {
    place_ = Place::End;
    return true;
  }
  if (!input.has(1)) return false;
  const uint8_t introducer = input.pending()[0];
  if (introducer == ',') return readDescriptor(input);
  if (introducer == '!') {
    if (!input.has(2)) return false;
    label_ = input.take(2)[1];
    isLoopExtension_ = false;
    isComment_ = label_ == kCommentLabel && comments_.size() < kMostNotes;
    if (isComment_) comments_.emplace_back();
    expectsFrame_ = true;
    place_ = Place::InExtension;
    return true;
  }
  input.skip(1);
  hasTrailer_ = introducer == ';';
  if (introducer != 0) place_ = Place::End;
  return true;
}

bool GifParser::readDescriptor(InputQueue& input) {
  if (!input.has(kDescriptorSize)) return false;
  const uint8_t flags = input.pending()[kDescriptorSize - 1];
  if (!input.has(kDescriptorSize + paletteBytes(flags) + 1)) return false;
  ByteReader reader(input.take(kDescriptorSize).subspan(1), std::endian::little);
  frame_ = std::exchange(upcoming_, {});
  frame_.area = {reader.u16(), reader.u16(), reader.u16(), reader.u16()};
  frame_.isInterlaced = (flags & 0x40) != 0;
  hasLocalPalette_ = paletteBytes(flags) > 0;
  if (hasLocalPalette_) localPalette_ = paletteFrom(input.take(paletteBytes(flags)));
  frame_.rootBits = input.take(1)[0];
  hasFrame_ = true;
  expectsFrame_ = false;
  place_ = Place::InPixels;
  return true;
}

bool GifParser::readSubBlock(InputQueue& input) {
  if (!input.has(1) || !input.has(1 + input.pending()[0])) return false;
  block_ = input.take(1 + input.pending()[0]).subspan(1);
  if (block_.empty()) place_ = Place::BetweenBlocks;
  return true;
}

void GifParser::applyExtension() {
  // Only an extension's first sub-block is read by its label.
  const uint8_t label = std::exchange(label_, 0);
  if (label == kControlLabel && block_.size() >= 4) {
    upcoming_.disposal = disposalFrom(block_[0] >> 2 & 7);
    upcoming_.delay = (block_[1] | block_[2] << 8) * 10;
    upcoming_.transparentIndex = (block_[0] & 1) != 0 ? block_[3] : -1;
  } else if (label == kApplicationLabel) {
    isLoopExtension_ = textOf(block_) == "NETSCAPE2.0" || textOf(block_) == "ANIMEXTS1.0";
    std::string name(textOf(block_).substr(0, 8));
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter < ' ' || letter > '~'; }, '?');
    // ImageMagick notes the usual gamma in every file.
    if (!isLoopExtension_ && name != "ImageMag" && unknownApplications_.size() < kMostNotes)
      unknownApplications_.insert(name);
  } else if (isComment_) {
    comments_.back() += textOf(block_);
  } else if (isLoopExtension_ && block_.size() >= 3 && block_[0] == 1) {
    const int repeats = block_[1] | block_[2] << 8;
    loop_ = repeats == 0 ? 0 : repeats + 1;
  }
}

}  // namespace pixmill
