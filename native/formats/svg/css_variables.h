#pragma once

#include <map>
#include <string>
#include <string_view>

namespace pixmill::svg {

/// CSS custom properties, which librsvg does not resolve. Each has the first value that the document gives it,
/// wherever that is: the cascade is not followed.
class CssVariables {
 public:
  /// The text must outlive this.
  void takeDeclarations(std::string_view css);
  /// With each `var()` replaced by its value or its fallback.
  std::string resolved(std::string_view css) const { return resolved(css, 0); }
  /// Some variable was given a second, different value.
  bool areAmbiguous() const { return areAmbiguous_; }

 private:
  std::string resolved(std::string_view css, int depth) const;

  std::map<std::string_view, std::string, std::less<>> values_;
  bool areAmbiguous_ = false;
  /// Bounds what variables that name one another can cost.
  mutable size_t work_ = 0;
};

}  // namespace pixmill::svg
