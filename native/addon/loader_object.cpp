#include "addon/loader_object.h"

#include "addon/convert.h"
#include "addon/dispatcher.h"
#include "engine/incremental_load.h"
#include "formats/registry.h"

namespace pixmill {

Napi::Function LoaderObject::define(Napi::Env env) {
  return DefineClass(env, "Loader",
                     {InstanceMethod<&LoaderObject::step>("step"), InstanceMethod<&LoaderObject::destroy>("destroy")});
}

LoaderObject::LoaderObject(const Napi::CallbackInfo& call) : Napi::ObjectWrap<LoaderObject>(call) {
  const pixmill::Value settings = fromJs(call[0]);
  Dispatcher::of(call.Env()).ensureThreads(settings["threads"].integer());
  load_ = std::make_shared<IncrementalLoad>(formatNamed(settings["format"].text("")),
                                            static_cast<int64_t>(settings["maxPixels"].number()), cancelled_);
}

Napi::Value LoaderObject::step(const Napi::CallbackInfo& call) {
  if (!load_) throw Napi::Error::New(call.Env(), "the loader is destroyed");
  auto work = [load = load_, request = fromJs(call[0])] { return load->step(request); };
  return Dispatcher::of(call.Env()).dispatch(call.Env(), Dispatcher::Urgency::InOrder, cancelled_, std::move(work));
}

void LoaderObject::destroy(const Napi::CallbackInfo& /*call*/) {
  cancelled_->store(true);
  load_.reset();
}

}  // namespace pixmill
