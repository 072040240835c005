#include "core/temporary_name.h"

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <functional>

#ifdef _WIN32
#include <process.h>
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace pixmill {
namespace {

/// Equal for two processes that can see each other's ids: containers on one host differ.
std::string describeMachine() {
#ifdef _WIN32
  const char* name = std::getenv("COMPUTERNAME");
  return name == nullptr ? "" : name;
#else
  constexpr size_t kPart = 128;
  std::array<char, 3 * kPart> parts{};
  gethostname(parts.data(), kPart);
  [[maybe_unused]] const ssize_t linkLength = readlink("/proc/self/ns/pid", parts.data() + kPart, kPart);
  if (const int file = open("/etc/machine-id", O_RDONLY | O_CLOEXEC); file >= 0) {
    [[maybe_unused]] const ssize_t idLength = read(file, parts.data() + 2 * kPart, kPart);
    close(file);
  }
  return {parts.data(), parts.size()};
#endif
}

}  // namespace

const std::string& temporaryPrefix() {
  static const std::string kPrefix =
      ".pixmill-" + std::to_string(static_cast<uint32_t>(std::hash<std::string>{}(describeMachine()))) + "-" +
      std::to_string(getpid()) + "-";
  return kPrefix;
}

std::string nextTemporaryName() {
  static std::atomic<uint64_t> counter{0};
  return temporaryPrefix() + std::to_string(counter++) + ".tmp";
}

}  // namespace pixmill
