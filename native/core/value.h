#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "core/bytes.h"

namespace pixmill {

/// Plain data as JavaScript sees it. An accessor of the wrong type throws `internal`, unless it has a fallback.
class Value {
 public:
  using Array = std::vector<Value>;
  using Object = std::vector<std::pair<std::string, Value>>;

  // Defined out of line: inlined, the variant's machinery doubles the build time of every file that uses a Value.
  Value() noexcept;
  Value(bool flag);
  Value(double number);
  template <typename Number>
  requires std::integral<Number> || std::floating_point<Number> Value(Number number)
      : Value(static_cast<double>(number)) {}
  Value(const char* text);
  Value(std::string_view text);
  Value(std::string text);
  Value(SharedBytes bytes);
  Value(Array items);
  Value(Object members);
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  template <typename Range>
  static Value arrayOf(const Range& items) {
    return Array(items.begin(), items.end());
  }

  bool isNull() const { return is<std::monostate>(); }
  /// `Type` is bool, double, std::string, SharedBytes, Array or Object.
  template <typename Type>
  bool is() const {
    return std::holds_alternative<Type>(data_);
  }

  bool flag(bool fallback = false) const { return is<bool>() ? std::get<bool>(data_) : fallback; }
  double number() const;
  double number(double fallback) const { return is<double>() ? number() : fallback; }
  /// Saturates at the ends of `int`.
  int integer() const;
  int integer(int fallback) const { return is<double>() ? integer() : fallback; }
  const std::string& text() const;
  std::string text(std::string_view fallback) const { return is<std::string>() ? text() : std::string(fallback); }
  const SharedBytes& bytes() const;
  /// Empty for anything but an array.
  const Array& items() const;
  /// Empty for anything but an object.
  const Object& members() const;

  /// Null when there is no such member.
  const Value& operator[](std::string_view key) const;
  /// Adds or replaces a member; a null value becomes an object first.
  void set(std::string_view key, Value value);

  bool operator==(const Value& other) const;

 private:
  std::variant<std::monostate, bool, double, std::string, SharedBytes, Array, Object> data_;
};

}  // namespace pixmill
