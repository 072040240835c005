#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pixmill {

/// One piece of an XML document. All views point into the document, with entities left as written.
struct XmlToken {
  enum class Kind { Open, Close, Text, Instruction, Comment };
  struct Attribute {
    std::string_view name;
    std::string_view value;
    /// The name, the equals sign and the quoted value.
    std::string_view written;
  };

  Kind kind = Kind::Text;
  std::string_view written;
  std::string_view name;
  std::vector<Attribute> attributes;
  /// An `Open` that no `Close` follows, as in `<a/>`.
  bool isEmpty = false;
};

/// A text or an attribute's value, with the five entities of XML and numbered letters resolved. Others throw `corrupt`.
std::string xmlUnescaped(std::string_view written);
/// Fit for both a text and an attribute's value.
void appendXmlEscaped(std::string_view text, std::string& out);

/// Cuts XML into tokens. It expands no entity and follows no reference, and throws `corrupt` on broken markup.
class XmlScanner {
 public:
  explicit XmlScanner(std::string_view document) : rest_(document) {}

  /// Empty at the end of the document.
  std::optional<XmlToken> next();

 private:
  std::string_view take(size_t length);
  std::string_view takeThrough(std::string_view ending);
  std::string_view takeName();
  void skipSpace();
  XmlToken::Attribute takeAttribute();
  XmlToken takeTag();

  std::string_view rest_;
};

}  // namespace pixmill
