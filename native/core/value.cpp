#include "core/value.h"

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/error.h"

namespace pixmill {
namespace {

Error wrongType(const char* expected) { return {ErrorCode::Internal, std::string("the engine expected ") + expected}; }

}  // namespace

Value::Value() noexcept = default;
Value::Value(bool flag) : data_(flag) {}
Value::Value(double number) : data_(number) {}
Value::Value(const char* text) : data_(std::string(text)) {}
Value::Value(std::string_view text) : data_(std::string(text)) {}
Value::Value(std::string text) : data_(std::move(text)) {}
Value::Value(SharedBytes bytes) : data_(std::move(bytes)) {}
Value::Value(Array items) : data_(std::move(items)) {}
Value::Value(Object members) : data_(std::move(members)) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

double Value::number() const {
  if (!is<double>()) throw wrongType("a number");
  return std::get<double>(data_);
}

int Value::integer() const {
  const double value = number();
  if (std::isnan(value)) throw wrongType("a whole number");
  return static_cast<int>(std::clamp<double>(value, INT_MIN, INT_MAX));
}

const std::string& Value::text() const {
  if (!is<std::string>()) throw wrongType("text");
  return std::get<std::string>(data_);
}

const SharedBytes& Value::bytes() const {
  if (!is<SharedBytes>()) throw wrongType("bytes");
  return std::get<SharedBytes>(data_);
}

const Value::Array& Value::items() const {
  static const Array kNone;
  return is<Array>() ? std::get<Array>(data_) : kNone;
}

const Value::Object& Value::members() const {
  static const Object kNone;
  return is<Object>() ? std::get<Object>(data_) : kNone;
}

const Value& Value::operator[](std::string_view key) const {
  static const Value kNull;
  for (const auto& [name, value] : members()) {
    if (name == key) return value;
  }
  return kNull;
}

void Value::set(std::string_view key, Value value) {
  if (!is<Object>()) data_ = Object();
  auto& object = std::get<Object>(data_);
  const auto found = std::ranges::find(object, key, &Object::value_type::first);
  if (found == object.end()) {
    object.emplace_back(key, std::move(value));
  } else {
    found->second = std::move(value);
  }
}

bool Value::operator==(const Value& other) const {
  if (data_.index() != other.data_.index()) return false;
  if (is<bool>()) return flag() == other.flag();
  if (is<double>()) return number() == other.number();
  if (is<std::string>()) return text() == other.text();
  if (is<SharedBytes>()) return std::ranges::equal(bytes().span(), other.bytes().span());
  return items() == other.items() && members() == other.members();
}

}  // namespace pixmill
