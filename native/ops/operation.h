#pragma once

#include <string_view>
#include <vector>

#include "core/context.h"
#include "graph/job.h"
#include "picture/libvips.h"

namespace pixmill {

/// How an operation reads its inputs. A decoder can serve only `TopToBottom`; the others are computed first.
enum class Access { TopToBottom, AnyOrder };

struct Operation {
  std::string_view name;
  Access access;
  /// Takes engine pictures and gives one of `node.size`.
  VImage (*apply)(const Node& node, const std::vector<VImage>& inputs, Context& context);
};

const Operation& operationNamed(std::string_view name);

/// An operation's file ends with `const RegisterOperation kCrop({"crop", Access::TopToBottom, crop});`.
struct RegisterOperation {
  explicit RegisterOperation(const Operation& operation);
};

/// Reads `[red, green, blue, alpha]`; what is missing is 255.
std::vector<double> colourFrom(const Value& value);

}  // namespace pixmill
