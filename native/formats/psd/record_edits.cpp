#include "formats/psd/record_edits.h"

#include <algorithm>
#include <cmath>

#include "core/unicode.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {
namespace {

constexpr size_t kMissing = std::string_view::npos;

/// Calls `change` with the text and a copy of each block that has one of these keys, and keeps the copy.
template <typename Change>
void editBlocks(Record& record, std::initializer_list<std::string_view> keys, Change change) {
  for (Block& block : record.blocks) {
    if (std::ranges::find(keys, block.key) == keys.end()) continue;
    ByteWriter copy;
    copy.bytes(block.data.span());
    change(textOf(block.data.span()), copy);
    block.data = SharedBytes(copy.take());
  }
}

/// `count` pairs of x and y, each number `stride` bytes after the last.
void movePoints(ByteWriter& data, size_t start, int count, size_t stride, Point shift) {
  if (start + (2 * count - 1) * stride + 8 > data.size()) return;
  for (int i = 0; i < 2 * count; i++, start += stride) {
    const double moved = ByteReader(data.span().subspan(start)).f64() + (i % 2 == 0 ? shift.x : shift.y);
    data.patch(start, std::bit_cast<uint64_t>(moved), 8);
  }
}

}  // namespace

void writeRect(const Rect& rect, ByteWriter& out) {
  for (const int side : {rect.y, rect.x, rect.y + rect.height, rect.x + rect.width})
    out.u32(static_cast<uint32_t>(side));
}

void writeUnicode(std::string_view text, ByteWriter& out) {
  const std::u16string units = utf16Of(text);
  out.u32(units.size());
  for (const char16_t unit : units) out.u16(unit);
}

void removeBlocks(Record& record, std::initializer_list<std::string_view> keys) {
  std::erase_if(record.blocks, [&](const Block& block) { return std::ranges::find(keys, block.key) != keys.end(); });
}

void setBlock(Record& record, std::string_view key, ByteSpan data) {
  const auto found = std::ranges::find(record.blocks, key, &Block::key);
  (found != record.blocks.end() ? *found : record.blocks.emplace_back()) = {std::string(key),
                                                                            SharedBytes::copyOf(data)};
}

void setSetting(Record& record, std::string_view key, int value, int usual) {
  if (record.setting(key, usual) != value) setBlock(record, key, std::array<uint8_t, 4>{static_cast<uint8_t>(value)});
}

void setName(Record& record, const std::string& name) {
  record.name.clear();
  for (const char16_t unit : utf16Of(name).substr(0, 255)) record.name += unit < 128 ? static_cast<char>(unit) : '?';
  ByteWriter unicode;
  writeUnicode(name, unicode);
  unicode.zeros(unicode.size() % 4);
  setBlock(record, "luni", unicode.span());
}

void setTag(Record& record, std::string_view tag) {
  const auto label = std::ranges::find(kColourLabels, tag == "brown" ? "orange" : tag);
  const auto number = static_cast<uint8_t>(label == kColourLabels.end() ? 0 : label - kColourLabels.begin());
  setBlock(record, "lclr", std::array<uint8_t, 8>{0, number});
}

void setMode(Record& record, std::string_view mode, bool isGroup) {
  const std::string_view key = std::ranges::find(kBlendModes, mode, &Term::name)->key;
  record.blendKey = key;
  if (!isGroup) return;
  ByteWriter section;
  section.u32(static_cast<int>(record.section() == Section::ClosedGroup ? Section::ClosedGroup : Section::OpenGroup));
  section.text("8BIM");
  section.text(key);
  removeBlocks(record, {"lsdk"});
  setBlock(record, "lsct", section.span());
}

void moveContent(Record& record, Point shift) {
  // After a version, and the four numbers of a matrix.
  editBlocks(record, {"TySh", "tySh"}, [&](std::string_view, ByteWriter& data) { movePoints(data, 34, 1, 8, shift); });
  editBlocks(record, {"fxrp"}, [&](std::string_view, ByteWriter& data) { movePoints(data, 0, 1, 8, shift); });
  // The four corners follow a type, a version, a name and four numbers.
  editBlocks(record, {"PlLd"}, [&](std::string_view text, ByteWriter& data) {
    if (text.size() > 8) movePoints(data, 25 + static_cast<uint8_t>(text[8]), 4, 8, shift);
  });
  editBlocks(record, {"SoLd", "SoLE"}, [&](std::string_view text, ByteWriter& data) {
    for (const std::string_view list : {"TrnfVlLs", "nonAffineTransformVlLs"}) {
      if (const size_t at = text.find(list); at != kMissing) movePoints(data, at + list.size() + 8, 4, 12, shift);
    }
  });
}

void scaleEffects(Record& record, double scale) {
  // The copy for Photoshop 5 would keep its sizes.
  if (record.block({"lfx2", "lmfx", "lfxs"}) != nullptr) removeBlocks(record, {"lrFX"});
  editBlocks(record, {"lfx2", "lmfx", "lfxs"}, [&](std::string_view text, ByteWriter& data) {
    const auto scaleAfter = [&](std::string_view key, size_t from, double least, double most) {
      const size_t at = text.find(key, from);
      if (at == kMissing || at + key.size() + 8 > text.size()) return;
      const double stored = ByteReader(data.span().subspan(at + key.size())).f64();
      data.patch(at + key.size(),
                 std::bit_cast<uint64_t>(stored > 0 ? std::clamp(stored * scale, least, most) : stored), 8);
    };
    const auto forEach = [&](std::string_view key, auto visit) {
      for (size_t at = text.find(key); at != kMissing; at = text.find(key, at + 1)) visit(at);
    };
    // The limits are those of Photoshop's dialog. A spread is stored as pixels too, but is a percentage.
    for (const auto& [name, most] : {std::pair{"blur", 250.0}, {"Sz  ", 250.0}, {"Sftn", 16.0}, {"Dstn", 30'000.0}}) {
      const std::string key = std::string(name) + "UntF#Pxl";
      forEach(key, [&, limit = most](size_t at) { scaleAfter(key, at, 0, limit); });
    }
    forEach("PtrnObjc", [&](size_t at) { scaleAfter("Scl UntF#Prc", at, 1, 1000); });
  });
}

void moveMasks(Record& record, Point shift) {
  ByteReader in(record.maskData.span());
  ByteWriter out;
  const auto moveRect = [&] {
    Rect rect = readRect(in);
    if (!rect.empty())
      rect = {rect.x + static_cast<int>(shift.x), rect.y + static_cast<int>(shift.y), rect.width, rect.height};
    writeRect(rect, out);
  };
  if (in.remaining() >= 16) moveRect();
  if (in.remaining() >= 20 && record.channel(Channel::kRealMask) != nullptr) {
    out.bytes(in.bytes(4));
    moveRect();
  }
  out.bytes(in.bytes(in.remaining()));
  record.maskData = SharedBytes(out.take());
}

void setArtboardBounds(Record& record, const Rect& bounds) {
  const std::array<std::pair<std::string_view, double>, 4> sides{{{"Top doub", bounds.y},
                                                                  {"Leftdoub", bounds.x},
                                                                  {"Btomdoub", bounds.y + bounds.height},
                                                                  {"Rghtdoub", bounds.x + bounds.width}}};
  editBlocks(record, {"artb", "artd", "abdd"}, [&](std::string_view text, ByteWriter& data) {
    for (const auto& [key, value] : sides) {
      const size_t at = text.find(key, text.find("artboardRect"));
      if (at != kMissing && at + 16 <= text.size()) data.patch(at + 8, std::bit_cast<uint64_t>(value), 8);
    }
  });
}

}  // namespace pixmill::psd
