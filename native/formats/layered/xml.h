#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/bytes.h"

namespace pixmill::layered {

/// The most that a document's description may unpack to.
constexpr uint64_t kLargestXml = uint64_t{16} << 20;

struct XmlElement {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::vector<XmlElement> children;
  /// Empty when it is only white space.
  std::string text;

  /// Empty when there is no such attribute.
  std::string_view operator[](std::string_view key) const;
  /// `fallback` when the attribute is absent or not a finite number.
  double number(std::string_view key, double fallback) const;
  /// The first child of that name, or an element with nothing in it.
  const XmlElement& child(std::string_view childName) const;

  void set(std::string_view key, std::string_view value);
  void set(std::string_view key, double value);
  void remove(std::string_view key);
};

/// The root element. Entities that a document declares are never expanded.
XmlElement parseXml(ByteSpan bytes);
/// A whole UTF-8 document.
std::string writeXml(const XmlElement& root);

}  // namespace pixmill::layered
