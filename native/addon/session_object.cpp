#include "addon/session_object.h"

#include "addon/convert.h"
#include "addon/dispatcher.h"
#include "engine/probe.h"
#include "engine/run_job.h"
#include "engine/script_codecs.h"

namespace pixmill {

Napi::Function SessionObject::define(Napi::Env env) {
  return DefineClass(env, "Session",
                     {InstanceMethod<&SessionObject::probe>("probe"), InstanceMethod<&SessionObject::run>("run"),
                      InstanceMethod<&SessionObject::place>("place"), InstanceMethod<&SessionObject::cancel>("cancel"),
                      InstanceMethod<&SessionObject::close>("close")});
}

SessionObject::SessionObject(const Napi::CallbackInfo& call) : Napi::ObjectWrap<SessionObject>(call) {
  const pixmill::Value settings = fromJs(call[0]);
  Dispatcher& dispatcher = Dispatcher::of(call.Env());
  dispatcher.ensureThreads(settings["threads"].integer());
  session_->pixelLimit = static_cast<int64_t>(settings["maxPixels"].number());
  session_->memoryLimit = static_cast<uint64_t>(settings["maxMemory"].number());
  session_->budget = dispatcher.budget();
}

Napi::Value SessionObject::probe(const Napi::CallbackInfo& call) {
  auto work = [session = session_, sources = fromJs(call[0]), withExif = fromJs(call[1]).flag()] {
    return pixmill::probe(sources, withExif, *session);
  };
  return Dispatcher::of(call.Env())
      .dispatch(call.Env(), Dispatcher::Urgency::First, session_->cancelled, std::move(work));
}

Napi::Value SessionObject::run(const Napi::CallbackInfo& call) {
  auto work = [session = session_, job = fromJs(call[0])] { return runJob(job, *session); };
  return Dispatcher::of(call.Env())
      .dispatch(call.Env(), Dispatcher::Urgency::InOrder, session_->cancelled, std::move(work));
}

Napi::Value SessionObject::place(const Napi::CallbackInfo& call) {
  auto work = [session = session_, request = fromJs(call[0])] { return pixmill::place(request, *session); };
  return Dispatcher::of(call.Env())
      .dispatch(call.Env(), Dispatcher::Urgency::First, session_->cancelled, std::move(work));
}

void SessionObject::cancel(const Napi::CallbackInfo& /*call*/) { session_->cancelled->store(true); }

void SessionObject::close(const Napi::CallbackInfo& /*call*/) { session_->cache.clear(); }

}  // namespace pixmill
