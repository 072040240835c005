#include "formats/layered/xml.h"

#include <glib.h>

#include <array>
#include <cmath>
#include <memory>

#include "formats/layered/bounds.h"

namespace pixmill::layered {
namespace {

constexpr size_t kMostElements = 200'000;
/// Krita spends two elements on each level of groups.
constexpr size_t kDeepestElement = 2 * kDeepestGroup + 16;

struct Parse {
  /// The elements that are open; the first stands for the document.
  std::vector<XmlElement> open{1};
  size_t count = 0;
  bool isPastLimit = false;
};

void startElement(GMarkupParseContext* /*context*/, const char* name, const char** keys, const char** values,
                  void* data, GError** error) {
  Parse& parse = *static_cast<Parse*>(data);
  parse.isPastLimit = ++parse.count > kMostElements || parse.open.size() > kDeepestElement;
  if (parse.isPastLimit) return g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_INVALID_CONTENT, "limit");
  XmlElement& element = parse.open.emplace_back();
  element.name = name;
  for (size_t i = 0; keys[i] != nullptr; i++) element.attributes.emplace_back(keys[i], values[i]);
}

void endElement(GMarkupParseContext* /*context*/, const char* /*name*/, void* data, GError** /*error*/) {
  std::vector<XmlElement>& open = static_cast<Parse*>(data)->open;
  XmlElement element = std::move(open.back());
  open.pop_back();
  if (element.text.find_first_not_of(" \t\r\n") == std::string::npos) element.text.clear();
  open.back().children.push_back(std::move(element));
}

void addText(GMarkupParseContext* /*context*/, const char* text, gsize length, void* data, GError** /*error*/) {
  static_cast<Parse*>(data)->open.back().text.append(text, length);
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
  std::string_view text = textOf(bytes);
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  static constexpr GMarkupParser kParser{startElement, endElement, addText, nullptr, nullptr};
  Parse parse;
  const std::unique_ptr<GMarkupParseContext, decltype(&g_markup_parse_context_free)> context(
      g_markup_parse_context_new(&kParser, G_MARKUP_TREAT_CDATA_AS_TEXT, &parse, nullptr), g_markup_parse_context_free);
  const bool isSound = !text.empty() && g_utf8_validate_len(text.data(), text.size(), nullptr) != 0 &&
                       g_markup_parse_context_parse(context.get(), text.data(), std::ssize(text), nullptr) != 0 &&
                       g_markup_parse_context_end_parse(context.get(), nullptr) != 0;
  if (parse.isPastLimit) {
    throw Error(ErrorCode::LimitExceeded,
                "it has too many layers, or they are nested too deep; remove some in the program that made it");
  }
  if (!isSound || parse.open[0].children.empty()) throw corruptError("its list of layers is not well-formed XML");
  return std::move(parse.open[0].children[0]);
}

std::string writeXml(const XmlElement& root) {
  std::string out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  append(root, 0, out);
  return out;
}

}  // namespace pixmill::layered
