#pragma once

#include <napi.h>

#include <memory>

#include "core/context.h"

namespace pixmill {

class IncrementalLoad;

/// The `NativeLoader` of lib/engine/loader.ts.
class LoaderObject : public Napi::ObjectWrap<LoaderObject> {
 public:
  static Napi::Function define(Napi::Env env);
  explicit LoaderObject(const Napi::CallbackInfo& call);

 private:
  Napi::Value step(const Napi::CallbackInfo& call);
  void destroy(const Napi::CallbackInfo& call);

  CancelFlag cancelled_ = std::make_shared<std::atomic<bool>>(false);
  /// A running step shares it, and frees it if the loader has gone meanwhile.
  std::shared_ptr<IncrementalLoad> load_;
};

}  // namespace pixmill
