#pragma once

#include <exception>
#include <string>

namespace pixmill {

/// The first line of a libvips error. libvips has one error buffer per process, so with several jobs failing at once
/// this may be another's: it is only ever a hint beside a cause that we worked out ourselves.
std::string hintFrom(const std::exception& error);

}  // namespace pixmill
