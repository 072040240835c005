#include "formats/svg/css_variables.h"

#include <algorithm>

#include "core/error.h"
#include "core/unicode.h"

namespace pixmill::svg {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr int kDeepest = 16;
constexpr size_t kMostWork = size_t{256} << 20;

/// Of the parenthesis that is open before `start`.
size_t closingOf(std::string_view css, size_t start) {
  for (int depth = 1; start < css.size(); start++) {
    depth += css[start] == '(' ? 1 : css[start] == ')' ? -1 : 0;
    if (depth == 0) return start;
  }
  return kNowhere;
}

}  // namespace

void CssVariables::takeDeclarations(std::string_view css) {
  for (size_t start = 0; (start = css.find("--", start)) != kNowhere;) {
    const size_t nameEnd = css.find_first_of(":;,(){} \t\r\n", start);
    const size_t colon = css.find_first_not_of(" \t\r\n", nameEnd);
    if (colon == kNowhere) return;
    // In "button--wide:hover" the hyphens are part of a class's name.
    const bool isDeclaration =
        css[colon] == ':' && (start == 0 || std::string_view("{;/ \t\r\n").find(css[start - 1]) != kNowhere);
    const size_t end = isDeclaration ? css.find_first_of(";}", colon) : colon;
    if (isDeclaration) {
      std::string value = trimmed(css.substr(colon + 1, end - colon - 1));
      // It may come to stand in an attribute.
      std::erase_if(value,
                    [](char letter) { return letter == '"' || letter == '\'' || letter == '<' || letter == '&'; });
      areAmbiguous_ |= values_.try_emplace(css.substr(start, nameEnd - start), value).first->second != value;
    }
    start = end;
  }
}

std::string CssVariables::resolved(std::string_view css, int depth) const {
  constexpr std::string_view kCall = "var(";
  work_ += css.size() + 64;
  if (work_ > kMostWork)
    throw Error(ErrorCode::LimitExceeded, "its CSS variables expand without end; simplify the drawing");
  std::string result;
  for (size_t start = 0; depth < kDeepest && (start = css.find(kCall)) != kNowhere;) {
    const size_t end = closingOf(css, start + kCall.size());
    if (end == kNowhere) break;
    const std::string_view inside = css.substr(start + kCall.size(), end - start - kCall.size());
    const size_t comma = std::min(inside.find(','), inside.size());
    const auto known = values_.find(trimmed(inside.substr(0, comma)));
    const std::string_view fallback = comma < inside.size() ? inside.substr(comma + 1) : "inherit";
    result.append(css.substr(0, start)).append(resolved(known != values_.end() ? known->second : fallback, depth + 1));
    css.remove_prefix(end + 1);
  }
  return result.append(css);
}

}  // namespace pixmill::svg
