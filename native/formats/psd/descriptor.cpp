#include "formats/psd/descriptor.h"

#include <cmath>

#include "formats/psd/file.h"

namespace pixmill::psd {
namespace {

constexpr int kDeepest = 32;

std::string readKey(ByteReader& in) {
  const uint32_t length = in.u32();
  const std::string_view key = in.text(length == 0 ? 4 : length);
  return std::string(key.substr(0, key.find_last_not_of(' ') + 1));
}

double readNumber(ByteReader& in) {
  const double number = in.f64();
  return std::isfinite(number) ? std::clamp(number, -1e9, 1e9) : 0;
}

Value readItem(ByteReader& in, int depth);

Value readObject(ByteReader& in, int depth) {
  readUnicode(in);
  readKey(in);
  Value::Object members;
  for (uint32_t count = in.u32(); count > 0; count--) {
    std::string key = readKey(in);
    if (in.remaining() >= 8 && ByteReader(in).text(8) == "UntF#Pnt") members.emplace_back(key + " unit", "#Pnt");
    members.emplace_back(std::move(key), readItem(in, depth + 1));
  }
  return members;
}

Value readItem(ByteReader& in, int depth) {
  if (depth > kDeepest) throw corruptError("its settings are nested too deep");
  const std::string_view type = in.text(4);
  if (type == "Objc" || type == "GlbO") return readObject(in, depth);
  if (type == "doub") return readNumber(in);
  if (type == "long") return in.i32();
  if (type == "comp") return static_cast<int64_t>(in.u64());
  if (type == "bool") return in.u8() != 0;
  if (type == "TEXT") return readUnicode(in);
  if (type == "UntF") {
    in.skip(4);
    return readNumber(in);
  }
  if (type == "UnFl") {
    in.skip(4);
    Value::Array numbers;
    for (uint32_t count = in.u32(); count > 0; count--) numbers.emplace_back(readNumber(in));
    return numbers;
  }
  if (type == "ObAr") {
    in.skip(4);
    return readObject(in, depth);
  }
  if (type == "tdta") return SharedBytes::copyOf(in.bytes(in.u32()));
  if (type == "enum" || type == "type" || type == "GlbC") {
    type == "enum" ? readKey(in) : readUnicode(in);
    return readKey(in);
  }
  if (type == "VlLs") {
    Value::Array items;
    for (uint32_t count = in.u32(); count > 0; count--) items.push_back(readItem(in, depth + 1));
    return items;
  }
  if (type != "alis" && type != "Pth ") throw corruptError("a setting is of an unknown type");
  in.skip(in.u32());
  return {};
}

}  // namespace

Value readDescriptor(ByteReader& in) { return readObject(in, 0); }

Value descriptorIn(const SharedBytes* block, size_t offset) {
  if (block == nullptr || block->size() > kLargestDescriptor) return {};
  try {
    ByteReader in(block->span());
    in.skip(offset);
    return readObject(in, 0);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace pixmill::psd
