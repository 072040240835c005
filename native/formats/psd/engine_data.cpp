#include "formats/psd/engine_data.h"

#include <algorithm>

#include "core/error.h"
#include "core/unicode.h"

namespace pixmill::psd {
namespace {

constexpr int kDeepest = 32;

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Value value(int depth) {
    if (depth > kDeepest) throw corruptError("its text settings are nested too deep");
    if (skips("<<")) {
      Value::Object members;
      while (!skips(">>")) {
        if (!skips("/")) throw corruptError("its text settings are invalid");
        std::string key(word());
        members.emplace_back(std::move(key), value(depth + 1));
      }
      return members;
    }
    if (skips("[")) {
      Value::Array items;
      while (!skips("]")) items.push_back(value(depth + 1));
      return items;
    }
    if (skips("(")) return string();
    if (skips("/")) return word();
    const std::string_view token = word();
    return token == "true" || token == "false" ? Value(token == "true") : Value(numberOf(token));
  }

 private:
  static bool isSpace(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

  bool skips(std::string_view token) {
    while (!text_.empty() && isSpace(text_[0])) text_.remove_prefix(1);
    const bool isThere = text_.starts_with(token);
    if (isThere) text_.remove_prefix(token.size());
    return isThere;
  }

  std::string_view word() {
    const auto ends = [](char c) {
      return isSpace(c) || c == '/' || c == '[' || c == ']' || c == '(' || c == '<' || c == '>';
    };
    const std::string_view taken = text_.substr(0, std::ranges::find_if(text_, ends) - text_.begin());
    if (taken.empty()) throw corruptError("its text settings are invalid");
    text_.remove_prefix(taken.size());
    return taken;
  }

  static double numberOf(std::string_view token) {
    double number = 0;
    double unit = 1;
    bool isFraction = false;
    for (const char letter : token.substr(0, 20)) {
      isFraction |= letter == '.';
      if (letter < '0' || letter > '9') continue;
      number = number * 10 + (letter - '0');
      if (isFraction) unit *= 10;
    }
    return std::min(number / unit, 1e9) * (token[0] == '-' ? -1 : 1);
  }

  /// UTF-16 after a byte order mark. A backslash escapes one byte.
  std::string string() {
    std::string bytes;
    size_t at = 0;
    for (; at < text_.size() && text_[at] != ')'; at++) {
      if (text_[at] == '\\' && at + 1 < text_.size()) at++;
      bytes += text_[at];
    }
    if (at == text_.size()) throw truncatedError();
    text_.remove_prefix(at + 1);
    if (!bytes.starts_with("\xFE\xFF")) return utf8Of(bytes);
    std::u16string units;
    for (size_t i = 2; i + 1 < bytes.size(); i += 2) {
      units += static_cast<char16_t>(static_cast<uint8_t>(bytes[i]) << 8 | static_cast<uint8_t>(bytes[i + 1]));
    }
    return utf8Of(units);
  }

  std::string_view text_;
};

}  // namespace

Value parseEngineData(std::string_view text) {
  try {
    return Parser(text).value(0);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace pixmill::psd
