#include "core/xml_scanner.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/error.h"
#include "core/unicode.h"

namespace pixmill {
namespace {

Error brokenMarkup() { return corruptError("its XML is broken"); }

/// `name` is what stands between "&" and ";".
char32_t letterOf(std::string_view name) {
  constexpr std::array<std::string_view, 5> kNames{"lt", "gt", "amp", "quot", "apos"};
  if (const auto known = std::ranges::find(kNames, name); known != kNames.end())
    return "<>&\"'"[known - kNames.begin()];
  if (!name.starts_with('#')) throw brokenMarkup();
  const bool isHex = name.starts_with("#x");
  uint32_t code = 0;
  std::from_chars(name.data() + (isHex ? 2 : 1), name.data() + name.size(), code, isHex ? 16 : 10);
  return code != 0 && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? code : 0xFFFD;
}

}  // namespace

std::string xmlUnescaped(std::string_view written) {
  if (written.starts_with("<![CDATA[")) return std::string(written.substr(9, written.size() - 12));
  std::string text;
  for (size_t start = 0; (start = written.find('&')) != std::string_view::npos;) {
    const size_t end = written.find(';', start);
    if (end == std::string_view::npos) throw brokenMarkup();
    text += written.substr(0, start);
    appendUtf8(letterOf(written.substr(start + 1, end - start - 1)), text);
    written.remove_prefix(end + 1);
  }
  return text.append(written);
}

void appendXmlEscaped(std::string_view text, std::string& out) {
  for (const char letter : text) {
    if (std::string_view("<>&\"\t\r\n").find(letter) != std::string_view::npos) {
      out += "&#" + std::to_string(letter) + ";";
    } else {
      // XML has no way to write the other control characters.
      out += static_cast<uint8_t>(letter) < ' ' ? ' ' : letter;
    }
  }
}

std::optional<XmlToken> XmlScanner::next() {
  using Kind = XmlToken::Kind;
  if (rest_.empty()) return std::nullopt;
  if (rest_[0] != '<') return XmlToken{Kind::Text, take(rest_.find('<'))};
  if (rest_.starts_with("<![CDATA[")) return XmlToken{Kind::Text, takeThrough("]]>")};
  if (rest_.starts_with("<!--")) return XmlToken{Kind::Comment, takeThrough("-->")};
  if (rest_.starts_with("<?")) return XmlToken{Kind::Instruction, takeThrough("?>")};
  if (rest_.starts_with("<!")) return XmlToken{Kind::Instruction, takeThrough(">")};
  return takeTag();
}

std::string_view XmlScanner::take(size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string_view XmlScanner::takeThrough(std::string_view ending) {
  const size_t position = rest_.find(ending);
  if (position == std::string_view::npos) throw brokenMarkup();
  return take(position + ending.size());
}

std::string_view XmlScanner::takeName() {
  const std::string_view name = take(rest_.find_first_of(" \t\r\n=/<>"));
  if (name.empty()) throw brokenMarkup();
  skipSpace();
  return name;
}

void XmlScanner::skipSpace() { take(rest_.find_first_not_of(" \t\r\n")); }

XmlToken::Attribute XmlScanner::takeAttribute() {
  const std::string_view start = rest_;
  const std::string_view name = takeName();
  if (take(1) != "=") throw brokenMarkup();
  skipSpace();
  const std::string_view quote = take(1);
  if (quote != "\"" && quote != "'") throw brokenMarkup();
  const std::string_view value = takeThrough(quote);
  return {name, value.substr(0, value.size() - 1), start.substr(0, start.size() - rest_.size())};
}

XmlToken XmlScanner::takeTag() {
  const std::string_view start = rest_;
  XmlToken token{rest_.starts_with("</") ? XmlToken::Kind::Close : XmlToken::Kind::Open};
  take(token.kind == XmlToken::Kind::Close ? 2 : 1);
  token.name = takeName();
  while (!rest_.starts_with('>') && !rest_.starts_with("/>")) {
    token.attributes.push_back(takeAttribute());
    skipSpace();
  }
  token.isEmpty = takeThrough(">") == "/>";
  token.written = start.substr(0, start.size() - rest_.size());
  return token;
}

}  // namespace pixmill
