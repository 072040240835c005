#include "formats/layered/xml.h"

#include <glib.h>

#include <array>
#include <charconv>
#include <cmath>

#include "core/xml_scanner.h"
#include "formats/layered/bounds.h"
#include "formats/layered/names.h"

namespace pixmill::layered {
namespace {

constexpr size_t kMostElements = 200'000;
/// Krita spends two elements on each level of groups.
constexpr size_t kDeepestElement = 2 * kDeepestGroup + 16;

Error brokenXml() { return corruptError("its list of layers is not well-formed XML"); }

/// `name` is what stands between "&" and ";".
char32_t letterOf(std::string_view name) {
  constexpr std::array<std::string_view, 5> kNames{"lt", "gt", "amp", "quot", "apos"};
  if (const auto known = std::ranges::find(kNames, name); known != kNames.end())
    return "<>&\"'"[known - kNames.begin()];
  if (!name.starts_with('#')) throw brokenXml();
  const bool isHex = name.starts_with("#x");
  uint32_t code = 0;
  std::from_chars(name.data() + (isHex ? 2 : 1), name.data() + name.size(), code, isHex ? 16 : 10);
  return code != 0 && g_unichar_validate(code) != 0 ? code : 0xFFFD;
}

std::string unescaped(std::string_view written) {
  if (written.starts_with("<![CDATA[")) return std::string(written.substr(9, written.size() - 12));
  std::string text;
  for (size_t start = 0; (start = written.find('&')) != std::string_view::npos;) {
    const size_t end = written.find(';', start);
    if (end == std::string_view::npos) throw brokenXml();
    text += written.substr(0, start);
    appendUtf8(letterOf(written.substr(start + 1, end - start - 1)), text);
    written.remove_prefix(end + 1);
  }
  return text.append(written);
}

/// `open` holds the elements that are not closed yet; the first stands for the document.
void closeElement(std::string_view name, std::vector<XmlElement>& open) {
  if (open.size() < 2 || open.back().name != name) throw brokenXml();
  XmlElement element = std::move(open.back());
  open.pop_back();
  if (element.text.find_first_not_of(" \t\r\n") == std::string::npos) element.text.clear();
  open.back().children.push_back(std::move(element));
}

void appendEscaped(std::string_view text, std::string& out) {
  for (const char letter : text) {
    if (std::string_view("<>&\"\t\r\n").find(letter) != std::string_view::npos) {
      out += "&#" + std::to_string(letter) + ";";
    } else {
      // XML has no way to write the other control characters.
      out += static_cast<uint8_t>(letter) < ' ' ? ' ' : letter;
    }
  }
}

void append(const XmlElement& element, size_t depth, std::string& out) {
  out.append(depth, ' ').append("<").append(element.name);
  for (const auto& [key, value] : element.attributes) {
    out.append(" ").append(key).append("=\"");
    appendEscaped(value, out);
    out += '"';
  }
  if (element.children.empty() && element.text.empty()) {
    out += "/>\n";
    return;
  }
  out += '>';
  appendEscaped(element.text, out);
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
    if (token->kind == XmlToken::Kind::Text && open.size() > 1) open.back().text += unescaped(token->written);
    if (token->kind == XmlToken::Kind::Close) closeElement(token->name, open);
    if (token->kind != XmlToken::Kind::Open) continue;
    if (++count > kMostElements || open.size() > kDeepestElement) {
      throw Error(ErrorCode::LimitExceeded,
                  "it has too many layers, or they are nested too deep; remove some in the program that made it");
    }
    XmlElement& element = open.emplace_back();
    element.name = token->name;
    for (const auto& each : token->attributes) element.attributes.emplace_back(each.name, unescaped(each.value));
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
