#include "formats/xcf/structure.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace pixmill::xcf {

const Property* Properties::find(Prop type) const {
  const auto found =
      std::find_if(items.rbegin(), items.rend(), [&](const Property& item) { return item.type == type; });
  return found == items.rend() ? nullptr : &*found;
}

int32_t Properties::word(Prop type, int32_t fallback, size_t index) const {
  const Property* property = find(type);
  if (property == nullptr || property->payload.size() < 4 * (index + 1)) return fallback;
  ByteReader reader = property->reader();
  reader.skip(4 * index);
  return reader.i32();
}

float Properties::real(Prop type, float fallback, size_t index) const {
  const auto value = std::bit_cast<float>(word(type, std::bit_cast<int32_t>(fallback), index));
  return std::isfinite(value) ? value : fallback;
}

void Properties::remove(std::initializer_list<Prop> types) {
  std::erase_if(items, [&](const Property& item) { return std::ranges::find(types, item.type) != types.end(); });
}

void Properties::set(Prop type, std::string payload) {
  remove({type});
  items.push_back({type, std::move(payload)});
}

void Properties::setWords(Prop type, const std::vector<int32_t>& words) { set(type, storedWords(words)); }

int Storage::sampleBytes() const {
  switch (sampleType) {
    case SampleType::U8: return 1;
    case SampleType::U16:
    case SampleType::Half: return 2;
    case SampleType::U32:
    case SampleType::Float: return 4;
    case SampleType::Double: break;
  }
  return 8;
}

std::string readString(ByteReader& reader) {
  const std::string_view text = reader.text(reader.u32());
  return std::string(text.substr(0, text.find('\0')));
}

std::string storedString(std::string_view text) {
  return storedWords({static_cast<int32_t>(text.size() + 1)}).append(text).append(1, '\0');
}

std::string storedWords(const std::vector<int32_t>& words) {
  std::string bytes;
  for (const int32_t word : words) {
    for (const int shift : {24, 16, 8, 0}) bytes.push_back(static_cast<char>(word >> shift));
  }
  return bytes;
}

}  // namespace pixmill::xcf
