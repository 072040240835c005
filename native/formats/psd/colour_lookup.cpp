#include "formats/psd/colour_lookup.h"

#include <charconv>
#include <cmath>

#include "core/srgb_curve.h"
#include "formats/layered/bounds.h"
#include "formats/psd/descriptor.h"
#include "picture/colour.h"

namespace pixmill::psd {
namespace {

constexpr int kLongestSide = 129;

struct Table {
  int side = 0;
  /// The text of a .cube file, or else a profile's samples.
  SharedBytes data;
  /// Bytes for each of those samples; 0 for text.
  int sampleBytes = 0;
};

Table cubeIn(const SharedBytes& file) {
  const std::string_view text = textOf(file.span());
  const size_t key = text.find("LUT_3D_SIZE");
  const size_t digits = key == std::string_view::npos ? key : text.find_first_not_of(" \t", key + 11);
  Table table{.data = file};
  if (digits != std::string_view::npos) std::from_chars(text.data() + digits, text.data() + text.size(), table.side);
  return table;
}

/// The curves around the table are straight in the links that Photoshop makes.
Table linkIn(const SharedBytes& profile) {
  const std::string_view text = textOf(profile.span());
  const size_t tag = text.find("A2B0");
  if (tag == std::string_view::npos || text.size() < 24 || text.substr(12, 12) != "linkRGB RGB ") return {};
  ByteReader in(profile.span());
  in.seek(tag + 4);
  const uint64_t start = in.u32();
  in.seek(start);
  const std::string_view type = in.text(4);
  Table table{.sampleBytes = 2};
  if (type == "mft2") {
    in.seek(start + 10);
    table.side = in.u8();
    in.seek(start + 48);
    in.skip(2 + uint64_t{in.u16()} * 6);
  } else if (type == "mAB ") {
    in.seek(start + 24);
    in.seek(start + in.u32());
    const ByteSpan head = in.bytes(20);
    if (head[0] != head[1] || head[0] != head[2] || (head[16] != 1 && head[16] != 2)) return {};
    table.side = head[0];
    table.sampleBytes = head[16];
  }
  table.data = SharedBytes::copyOf(in.bytes(uint64_t{3} * table.side * table.side * table.side * table.sampleBytes));
  return table;
}

/// Nothing when no table is chosen.
std::optional<Table> tableOf(const Record& record) {
  const Value stored = descriptorIn(record.block({"clrL"}), 6);
  if (stored.isNull()) return Table{};
  const auto bytesAt = [&](const char* key) {
    return stored[key].is<SharedBytes>() ? stored[key].bytes() : SharedBytes();
  };
  if (bytesAt("LUT3DFileData").empty() && bytesAt("profile").empty()) return {};
  const Table cube = cubeIn(bytesAt("LUT3DFileData"));
  return cube.side > 0 ? cube : linkIn(bytesAt("profile"));
}

/// A decimal number, whatever the locale. `text` is left after it.
float readDecimal(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t+")));
  const auto skips = [&](std::string_view letters) {
    const bool isThere = !text.empty() && letters.find(text[0]) != std::string_view::npos;
    if (isThere) text.remove_prefix(1);
    return isThere;
  };
  const auto digits = [&](double& number) {
    int count = 0;
    for (; !text.empty() && text[0] >= '0' && text[0] <= '9'; text.remove_prefix(1), count++)
      number = number * 10 + (text[0] - '0');
    return count;
  };
  const double sign = skips("-") ? -1 : 1;
  double number = 0;
  double power = 0;
  digits(number);
  const int decimals = skips(".") ? digits(number) : 0;
  if (skips("eE")) {
    const bool isSmall = !skips("+") && skips("-");
    digits(power);
    if (isSmall) power = -power;
  }
  return static_cast<float>(std::clamp(sign * number * std::pow(10, power - decimals), 0.0, 1.0));
}

void readCube(std::string_view text, std::span<uint16_t> samples) {
  size_t count = 0;
  while (!text.empty() && count < samples.size()) {
    std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const size_t first = line.find_first_not_of(" \t");
    if (first == std::string_view::npos || first != line.find_first_of("0123456789-+.")) continue;
    for (int band = 0; band < 3; band++) samples[count++] = quantised<uint16_t>(readDecimal(line));
  }
  if (count < samples.size()) throw corruptError("a colour lookup table in it ends early");
}

/// In a profile it is blue that changes fastest.
void readLink(const Table& table, std::span<uint16_t> samples) {
  ByteReader in(table.data.span());
  const auto side = static_cast<size_t>(table.side);
  for (size_t entry = 0; entry < samples.size() / 3; entry++) {
    const size_t place = (entry % side * side + entry / side % side) * side + entry / side / side;
    for (size_t band = 0; band < 3; band++)
      samples[3 * place + band] = table.sampleBytes == 2 ? in.u16() : in.u8() * 257;
  }
}

bool isUsable(const Table& table) { return table.side >= 2 && table.side <= kLongestSide; }

}  // namespace

std::optional<int> lookupSideOf(const Record& record) {
  const std::optional<Table> table = tableOf(record);
  if (!table) return 0;
  return isUsable(*table) ? std::optional(table->side) : std::nullopt;
}

VImage lookupPicture(const Document& document, const Record& record, Context& context) {
  const std::optional<Table> table = tableOf(record);
  if (!table || !isUsable(*table)) throw layered::changedError();
  const Size size{table->side * table->side, table->side};
  Buffer bytes(size.area() * 6);
  const std::span samples(reinterpret_cast<uint16_t*>(bytes.data()), bytes.size() / 2);
  table->sampleBytes == 0 ? readCube(textOf(table->data.span()), samples) : readLink(*table, samples);
  const VImage picture = pictureFrom(SharedBytes(std::move(bytes)), size, 3, VIPS_FORMAT_USHORT);
  return document.space.bands() == 3 ? withProfile(picture, document.space.profile().span(), context) : picture;
}

}  // namespace pixmill::psd
