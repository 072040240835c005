#include "formats/layered/xml.h"

#include <glib.h>

#include <array>
#include <cmath>

#include "core/unicode.h"
#include "core/xml_scanner.h"
#include "formats/layered/bounds.h"

namespace pixmill::layered {
namespace {

constexpr size_t kMostElements = 200'000;
/// Krita spends two elements on each level of groups.
constexpr size_t kDeepestElement = 2 * kDeepestGroup + 16;

Error brokenXml() { return corruptError("its list of layers is not well-formed XML"); }

/// `open` holds the elements that are not closed yet; the first stands for the document.
void closeElement(std::string_view name, std::vector<XmlElement>& open) {
  if (open.size() < 2 || open.back().name != name) throw brokenXml();
  XmlElement element = std::move(open.back());
  open.pop_back();
  if (element.text.find_first_not_of(" \t\r\n") == std::string::npos) element.text.clear();
  open.back().children.push_back(std::move(element));
}

void append(const XmlElement& element, size_t depth, std::string& out) {
  out.append(depth, ' ').append("<").append(element.name);
  for (const auto& [key, value] : element.attributes) {
    out.append(" ").append(key).append("=\"");
    appendXmlEscaped(value, out);
    out += '"';
  }
  if (element.children.empty() && element.text.empty()) {
    out += "/>\n";
    return;
  }
  out += '>';
  appendXmlEscaped(element.text, out);
  if (!element.children.empty()) out += '\n';
  for (const XmlElement& child : element.children) append(child, depth + 1, out);
  out.append(element.children.empty() ? 0 : depth, ' ').append("</").append(element.name).append(">\n");
}

}  // namespace

std::string_view XmlElement::operator[](std::string_view key) const {
  for (const auto& [known, value] : attributes) {
    if (known == key) return value;
  }
  return {};
}

double XmlElement::number(std::string_view key, double fallback) const {
  std::string digits((*this)[key]);
  // Some programs have written their locale's decimal comma.
  std::ranges::replace(digits, ',', '.');
  char* end = nullptr;
  const double value = g_ascii_strtod(digits.c_str(), &end);
  return end != digits.c_str() && std::isfinite(value) ? value : fallback;
}

const XmlElement& XmlElement::child(std::string_view childName) const {
  static const XmlElement none;
  const auto found = std::ranges::find(children, childName, &XmlElement::name);
  return found == children.end() ? none : *found;
}

void XmlElement::set(std::string_view key, std::string_view value) {
  for (auto& [known, old] : attributes) {
    if (known != key) continue;
    old = value;
    return;
  }
  attributes.emplace_back(key, value);
}

void XmlElement::set(std::string_view key, double value) {
  std::array<char, G_ASCII_DTOSTR_BUF_SIZE> digits{};
  set(key, g_ascii_formatd(digits.data(), digits.size(), "%.9g", value));
}

void XmlElement::remove(std::string_view key) {
  std::erase_if(attributes, [&](const auto& attribute) { return attribute.first == key; });
}

XmlElement parseXml(ByteSpan bytes) {
  const std::string document = utf8Of(textOf(bytes));
  std::vector<XmlElement> open(1);
  size_t count = 0;
  XmlScanner scanner(document);
  while (const std::optional<XmlToken> token = scanner.next()) {
    if (token->kind == XmlToken::Kind::Text && open.size() > 1) open.back().text += xmlUnescaped(token->written);
    if (token->kind == XmlToken::Kind::Close) closeElement(token->name, open);
    if (token->kind != XmlToken::Kind::Open) continue;
    if (++count > kMostElements || open.size() > kDeepestElement) {
      throw Error(ErrorCode::LimitExceeded,
                  "it has too many layers, or they are nested too deep; remove some in the program that made it");
    }
    XmlElement& element = open.emplace_back();
    element.name = token->name;
    for (const auto& each : token->attributes) element.attributes.emplace_back(each.name, xmlUnescaped(each.value));
    if (token->isEmpty) closeElement(token->name, open);
  }
  if (open.size() > 1 || open[0].children.empty()) throw brokenXml();
  return std::move(open[0].children[0]);
}

std::string writeXml(const XmlElement& root) {
  std::string out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  append(root, 0, out);
  return out;
}

}  // namespace pixmill::layered
