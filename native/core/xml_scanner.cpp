#include "core/xml_scanner.h"

#include "core/error.h"

namespace pixmill {
namespace {

Error brokenMarkup() { return corruptError("its XML is broken"); }

}  // namespace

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
