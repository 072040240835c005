#include "formats/libvips/failure.h"

#include <vips/vips.h>

#include <string_view>

namespace pixmill {

std::string hintFrom(const std::exception& error) {
  const std::string_view text = error.what();
  std::string hint(text.substr(0, text.find('\n')));
  vips_error_clear();
  return hint.empty() ? "libvips gave no reason" : hint;
}

}  // namespace pixmill
