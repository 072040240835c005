#include "addon/children.h"

#include <memory>
#include <utility>

#ifndef _WIN32
#include <sys/wait.h>

#include <csignal>
#endif

namespace pixmill {
namespace {

void endChild([[maybe_unused]] int pid) {
#ifndef _WIN32
  // Asked first, because the number of a child that has been reaped may be another process's by now.
  if (waitpid(pid, nullptr, WNOHANG) == 0 && kill(pid, SIGKILL) == 0) waitpid(pid, nullptr, 0);
#endif
}

}  // namespace

Napi::Value endWithThread(const Napi::CallbackInfo& call) {
  const int pid = call[0].As<Napi::Number>().Int32Value();
  auto hook = call.Env().AddCleanupHook([pid] { endChild(pid); });
  const auto isPending = std::make_shared<bool>(true);
  return Napi::Function::New(call.Env(), [hook, isPending](const Napi::CallbackInfo& later) {
    auto own = hook;
    if (std::exchange(*isPending, false)) own.Remove(later.Env());
  });
}

}  // namespace pixmill
