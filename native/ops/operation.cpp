#include "ops/operation.h"

#include <map>

#include "core/error.h"

namespace pixmill {
namespace {

std::map<std::string_view, Operation>& registered() {
  static std::map<std::string_view, Operation> operations;
  return operations;
}

}  // namespace

RegisterOperation::RegisterOperation(const Operation& operation) { registered().emplace(operation.name, operation); }

const Operation& operationNamed(std::string_view name) {
  const auto found = registered().find(name);
  if (found == registered().end()) throw Error(ErrorCode::Internal, "there is no operation " + std::string(name));
  return found->second;
}

const Operation& operationOf(const Node& node) {
  const Operation& operation = operationNamed(node.op);
  const std::string declared = " " + std::string(operation.arguments) + " ";
  for (const auto& [name, value] : node.args.members()) {
    if (declared.find(" " + name + " ") != std::string::npos) continue;
    throw Error(ErrorCode::Internal, "the operation " + node.op + " has no argument " + name);
  }
  return operation;
}

Value describeOperations() {
  Value described;
  for (const auto& [name, operation] : registered()) described.set(name, operation.arguments);
  return described;
}

std::vector<double> colourFrom(const Value& value) {
  std::vector<double> colour;
  for (const Value& sample : value.items()) colour.push_back(sample.number());
  colour.resize(4, 255);
  return colour;
}

}  // namespace pixmill
