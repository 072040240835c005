#pragma once

#include <napi.h>

namespace pixmill {

/// `endWithThread(pid)`: kills and reaps a child process when the calling thread ends, since Node leaves the children
/// of a terminated worker as zombies. It gives a function to call once the child has exited by itself.
Napi::Value endWithThread(const Napi::CallbackInfo& call);

}  // namespace pixmill
