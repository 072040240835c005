#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "formats/format.h"

namespace pixmill {

/// Every compiled-in format, by name.
const std::vector<std::unique_ptr<const Format>>& allFormats();
/// Null when there is none.
const Format* formatNamed(std::string_view name);
/// The format that these first bytes belong to, or null. File names play no part.
const Format* sniffFormat(ByteSpan head);

void addFormat(std::unique_ptr<const Format> format);

/// A module ends with `const RegisterFormat<BmpFormat> kRegistration;`.
template <typename Module>
struct RegisterFormat {
  RegisterFormat() { addFormat(std::make_unique<const Module>()); }
};

}  // namespace pixmill
