#include "formats/xcf/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "core/unicode.h"
#include "core/xml_scanner.h"

namespace pixmill::xcf {
namespace {

// The file has no metrics of the font, so these are the usual ones, in ems.
constexpr double kAscent = 0.92;
constexpr double kAscender = 0.76;
constexpr double kLineHeight = 1.17;

/// What follows `(name ` outside any string.
std::string_view after(std::string_view settings, const std::string& name) {
  const std::string opening = "(" + name + " ";
  bool isInString = false;
  for (size_t at = 0; at < settings.size(); at++) {
    if (!isInString && settings.substr(at).starts_with(opening)) return settings.substr(at + opening.size());
    if (settings[at] == '"') isInString = !isInString;
    if (settings[at] == '\\') at++;
  }
  return {};
}

std::string stringAt(std::string_view text) {
  std::string string;
  for (size_t at = 1; text.starts_with('"') && at < text.size() && text[at] != '"'; at++) {
    const bool isEscaped = text[at] == '\\' && at + 1 < text.size();
    if (isEscaped) at++;
    string += isEscaped && text[at] == 'n' ? '\n' : isEscaped && text[at] == 't' ? '\t' : text[at];
  }
  return utf8Of(string);
}

/// Zero where there is none.
std::array<double, 3> numbersAt(std::string_view text) {
  std::istringstream in{std::string(text.substr(0, 100))};
  in.imbue(std::locale::classic());
  std::array<double, 3> numbers{};
  for (double& number : numbers) {
    in >> number;
    number = std::clamp(number, -1e6, 1e6);
  }
  return numbers;
}

std::string wordingOf(std::string_view settings) {
  const std::string markup = stringAt(after(settings, "markup"));
  if (markup.empty()) return stringAt(after(settings, "text"));
  std::string wording;
  bool isInTag = false;
  for (const char letter : markup) {
    if (!isInTag && letter != '<') wording += letter;
    isInTag = letter == '<' || (isInTag && letter != '>');
  }
  return xmlUnescaped(wording);
}

/// Black for the raw samples, in any space, that GIMP 3 stores.
Value colourOf(std::string_view settings) {
  const std::string_view rgb = after(settings, "color-rgb");
  Value::Array colour;
  for (const double sample : numbersAt(rgb.empty() ? after(settings, "color-rgba") : rgb)) {
    colour.emplace_back(std::round(255 * std::clamp(sample, 0.0, 1.0)));
  }
  colour.emplace_back(255);
  return colour;
}

}  // namespace

Value textContentOf(std::string_view settings, const Rect& bounds, double density) {
  const auto number = [&](const char* name) { return numbersAt(after(settings, name))[0]; };
  const auto says = [&](const char* name, std::string_view word) { return after(settings, name).starts_with(word); };
  const double size = number("font-size") * (says("font-size-unit", "points") && density > 0 ? density / 72 : 1);
  const std::string fullName = stringAt(after(settings, "fullname"));
  const double anchor = says("justify", "center") ? 0.5 : says("justify", "right") ? 1 : 0;
  const bool isBoxed = says("box-mode", "fixed");
  const double x = bounds.x + (isBoxed ? 0 : anchor * bounds.width);
  Value content = Value::Object{
      {"text", wordingOf(settings)},
      {"font", fullName.empty() ? stringAt(after(settings, "font")) : fullName},
      {"size", size},
      {"color", colourOf(settings)},
      {"align", anchor == 0   ? "left"
                : anchor == 1 ? "right"
                              : "center"},
      {"leading", size * kLineHeight + number("line-spacing")},
      {"tracking", size > 0 ? number("letter-spacing") / size : 0},
      {"stretch", Value::Array{1, 1}},
      {"transform", Value::Array{1, 0, 0, 1, x, bounds.y + size * (isBoxed ? kAscent - kAscender : kAscent)}}};
  if (isBoxed)
    content.set("box", Value::Object{{"x", 0}, {"y", 0}, {"width", bounds.width}, {"height", bounds.height}});
  if (after(settings, "color-rgb").empty() && after(settings, "color-rgba").empty()) content.set("lacksColor", true);
  return content;
}

}  // namespace pixmill::xcf
