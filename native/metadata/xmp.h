#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/bytes.h"

namespace pixmill {

/// A property, a field of a structure or an item of an array.
struct XmpNode {
  enum class Form : uint8_t { Text, Uri, Structure, Bag, Seq, Alt };

  /// As "dc:rights". A known namespace has its usual prefix, whichever the packet gave it.
  std::string name;
  Form form = Form::Text;
  std::string text;
  std::string language;
  std::vector<XmpNode> children;

  bool operator==(const XmpNode&) const = default;
  bool isArray() const { return form == Form::Bag || form == Form::Seq || form == Form::Alt; }
  std::string_view prefix() const { return std::string_view(name).substr(0, name.find(':')); }
  std::string_view localName() const { return std::string_view(name).substr(name.find(':') + 1); }

  const XmpNode* find(std::string_view child) const;
  XmpNode* find(std::string_view child);
  std::optional<double> number(std::string_view child) const;
  /// Its text, or its items'. Of translations, only the default one.
  std::vector<std::string> values() const;

  /// Adds or replaces a child. A `form` that is no array takes the first value.
  void set(std::string_view child, Form childForm, const std::vector<std::string>& childValues);
  /// Changes a child only if it is there.
  void update(std::string_view child, double number);
  /// At any depth. Says whether there was any.
  bool removeIf(const std::function<bool(const XmpNode& node)>& test);
  bool remove(std::string_view child);
};

/// An XMP packet as its properties, which are the children.
struct Xmp : XmpNode {
  /// The namespace of each prefix that is not a known one.
  std::map<std::string, std::string, std::less<>> ownNamespaces;

  /// Adds those properties of a packet that are not here yet. False, and no change, when it is not well-formed.
  bool read(ByteSpan packet);
  /// Empty when there is no property. The extended part of a JPEG's XMP goes without the packet's wrapper.
  std::string packet(bool isWrapped = true) const;
};

/// Empty for a prefix or a namespace that is not known.
std::string_view xmpNamespaceOf(std::string_view prefix);
std::string_view xmpPrefixOf(std::string_view uri);
/// The shortest decimal form with at most six places.
std::string decimalOf(double number);
std::optional<double> numberOf(std::string_view decimal);

}  // namespace pixmill
