#include "harness.h"

#include <cstdio>
#include <map>
#include <stdexcept>

namespace pixmill::test {
namespace {

std::map<std::string, void (*)(Trial&)>& allTests() {
  static std::map<std::string, void (*)(Trial&)> tests;
  return tests;
}

bool passes(const std::string& name, void (*body)(Trial&), SimdLevel level) {
  const std::string title = name + " at " + std::string(nameOf(level));
  try {
    Trial trial(level);
    body(trial);
    std::printf("ok %s\n", title.c_str());
    return true;
  } catch (const std::exception& error) {
    std::printf("FAILED %s: %s\n", title.c_str(), error.what());
    return false;
  }
}

}  // namespace

std::vector<uint8_t> Trial::bytes(size_t count) {
  const bool isExtreme = between(0, 3) == 0;
  std::vector<uint8_t> values(count);
  for (uint8_t& value : values) value = static_cast<uint8_t>(isExtreme ? between(0, 1) * 255 : between(0, 255));
  return values;
}

void fail(const char* file, int line, const char* condition) {
  throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + condition);
}

bool registerTest(const char* name, void (*body)(Trial&)) noexcept { return allTests().emplace(name, body).second; }

}  // namespace pixmill::test

/// Runs the tests whose names hold the argument, or all.
int main(int count, char** arguments) {
  int failures = 0;
  for (const auto& [name, body] : pixmill::test::allTests()) {
    if (count > 1 && name.find(arguments[1]) == std::string::npos) continue;
    for (const auto level : pixmill::supportedSimdLevels())
      failures += pixmill::test::passes(name, body, level) ? 0 : 1;
  }
  return failures == 0 ? 0 : 1;
}
