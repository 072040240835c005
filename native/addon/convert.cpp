#include "addon/convert.h"

#include <array>

namespace pixmill {
namespace {

constexpr int kDeepest = 1000;

Value fromJs(const Napi::Value& value, int depth);

/// Most texts are short keys, for which it is spared asking for the length first.
std::string textFrom(const Napi::Value& value) {
  constexpr size_t kLongestCharacter = 4;
  std::array<char, 256> bytes{};
  size_t length = 0;
  napi_get_value_string_utf8(value.Env(), value, bytes.data(), bytes.size(), &length);
  const bool mayBeCut = length + kLongestCharacter >= bytes.size();
  return mayBeCut ? value.As<Napi::String>().Utf8Value() : std::string(bytes.data(), length);
}

/// V8 has an object's own keys ready, and would have to gather them with those of its prototypes.
Napi::Array keysOf(const Napi::Object& object) {
  napi_value keys = nullptr;
  const auto filter = static_cast<napi_key_filter>(napi_key_enumerable | napi_key_skip_symbols);
  const napi_status status =
      napi_get_all_property_names(object.Env(), object, napi_key_own_only, filter, napi_key_numbers_to_strings, &keys);
  if (status != napi_ok) throw Napi::Error::New(object.Env());
  return {object.Env(), keys};
}

Value fromJsObject(const Napi::Object& object, int depth) {
  if (depth > kDeepest) throw Napi::RangeError::New(object.Env(), "the value is nested too deeply");
  if (object.IsArray()) {
    const auto array = object.As<Napi::Array>();
    Value::Array items(array.Length());
    for (uint32_t i = 0; i < items.size(); i++) items[i] = fromJs(array.Get(i), depth + 1);
    return items;
  }
  if (object.IsTypedArray()) {
    void* data = nullptr;
    napi_get_typedarray_info(object.Env(), object, nullptr, nullptr, &data, nullptr, nullptr);
    return SharedBytes::copyOf({static_cast<const uint8_t*>(data), object.As<Napi::TypedArray>().ByteLength()});
  }
  const Napi::Array keys = keysOf(object);
  Value::Object members(keys.Length());
  for (uint32_t i = 0; i < members.size(); i++) {
    const Napi::Value key = keys.Get(i);
    members[i] = {textFrom(key), fromJs(object.Get(key), depth + 1)};
  }
  return members;
}

Value fromJs(const Napi::Value& value, int depth) {
  switch (value.Type()) {
    case napi_boolean: return value.As<Napi::Boolean>().Value();
    case napi_number: return value.As<Napi::Number>().DoubleValue();
    case napi_string: return textFrom(value);
    case napi_object: return fromJsObject(value.As<Napi::Object>(), depth);
    default: return {};
  }
}

}  // namespace

Value fromJs(const Napi::Value& value) { return fromJs(value, 0); }

Napi::Value toJs(Napi::Env env, const Value& value) {
  if (value.is<bool>()) return Napi::Boolean::New(env, value.flag());
  if (value.is<double>()) return Napi::Number::New(env, value.number());
  if (value.is<std::string>()) return Napi::String::New(env, value.text());
  if (value.is<SharedBytes>()) return Napi::Buffer<uint8_t>::Copy(env, value.bytes().data(), value.bytes().size());
  if (value.is<Value::Array>()) {
    auto array = Napi::Array::New(env, value.items().size());
    for (uint32_t i = 0; i < value.items().size(); i++) array.Set(i, toJs(env, value.items()[i]));
    return array;
  }
  if (value.isNull()) return env.Undefined();
  auto object = Napi::Object::New(env);
  for (const auto& [key, member] : value.members()) object.Set(key, toJs(env, member));
  return object;
}

}  // namespace pixmill
