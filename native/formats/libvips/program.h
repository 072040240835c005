#pragma once

#include <vector>

#include "core/value.h"
#include "picture/libvips.h"

namespace pixmill {

// A program is libvips calls that feed one another, as `Program` of lib/sharp/program.ts describes. Between its calls a
// picture may be anything that libvips can hold, such as float Lab or seven bands.

/// Gives the program's results. `inputs` are engine pictures.
std::vector<VImage> runProgram(const Value& program, std::vector<VImage> inputs);

/// Sets the arguments of the libvips operation `name` from plain data, which refers to `pictures` by index.
void setArguments(vips::VOption& options, const std::string& name, const Value& arguments,
                  const std::vector<VImage>& pictures = {});

/// The picture with these header fields. False removes one.
VImage withFields(const VImage& picture, const Value& fields);
/// The header fields that are numbers, lists of numbers, text or bytes.
Value fieldsOf(const VImage& picture);

}  // namespace pixmill
