#pragma once

#include <napi.h>

#include <memory>

#include "engine/session.h"

namespace pixmill {

/// The `NativeSession` of lib/engine/addon.ts.
class SessionObject : public Napi::ObjectWrap<SessionObject> {
 public:
  static Napi::Function define(Napi::Env env);
  explicit SessionObject(const Napi::CallbackInfo& call);

 private:
  Napi::Value probe(const Napi::CallbackInfo& call);
  Napi::Value run(const Napi::CallbackInfo& call);
  Napi::Value place(const Napi::CallbackInfo& call);
  void cancel(const Napi::CallbackInfo& call);
  void close(const Napi::CallbackInfo& call);

  std::shared_ptr<Session> session_ = std::make_shared<Session>();
};

}  // namespace pixmill
