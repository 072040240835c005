#include <napi.h>

#include "addon/children.h"
#include "addon/convert.h"
#include "addon/dispatcher.h"
#include "addon/loader_object.h"
#include "addon/session_object.h"
#include "core/error.h"
#include "core/file.h"
#include "core/temporary_name.h"
#include "engine/build_info.h"
#include "engine/describe.h"
#include "engine/script_codecs.h"
#include "ops/libvips/catalogue.h"
#include "ops/operation.h"

namespace pixmill {
namespace {

Napi::Value formats(const Napi::CallbackInfo& call) { return toJs(call.Env(), describeFormats()); }

Napi::Value operations(const Napi::CallbackInfo& call) { return toJs(call.Env(), describeOperations()); }

Napi::Value buildInfo(const Napi::CallbackInfo& call) { return toJs(call.Env(), describeBuild()); }

Napi::Value vipsOperations(const Napi::CallbackInfo& call) {
  return toJs(call.Env(), describeLibvipsOperations(fromJs(call[0]).text("")));
}

Napi::Value ownTemporaryPrefix(const Napi::CallbackInfo& call) {
  return Napi::String::New(call.Env(), temporaryPrefix());
}

/// What `answer` throws arrives as a failure.
template <Value (*answer)(const Value&)>
Napi::Value answering(const Napi::CallbackInfo& call) {
  const Value question = fromJs(call[0]);
  try {
    return toJs(call.Env(), answer(question));
  } catch (...) {
    return toJs(call.Env(), describeFailure(currentError()));
  }
}

Napi::Value createLike(const Napi::CallbackInfo& call) {
  try {
    File::createNew(fromJs(call[0]).text(), fromJs(call[1]).text());
    return call.Env().Undefined();
  } catch (...) {
    return toJs(call.Env(), describeFailure(currentError()));
  }
}

void releaseMemory(const Napi::CallbackInfo& /*call*/) { Buffer::releaseUnused(); }

void shutDown(const Napi::CallbackInfo& call) { Dispatcher::of(call.Env()).shutDown(); }

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(std::make_unique<Dispatcher>(env).release());
  exports.Set("Session", SessionObject::define(env));
  exports.Set("Loader", LoaderObject::define(env));
  exports.Set("formats", Napi::Function::New<formats>(env));
  exports.Set("operations", Napi::Function::New<operations>(env));
  exports.Set("buildInfo", Napi::Function::New<buildInfo>(env));
  exports.Set("vipsOperations", Napi::Function::New<vipsOperations>(env));
  exports.Set("temporaryPrefix", Napi::Function::New<ownTemporaryPrefix>(env));
  exports.Set("endWithThread", Napi::Function::New<endWithThread>(env));
  exports.Set("createLike", Napi::Function::New<createLike>(env));
  exports.Set("framesWantedBy", Napi::Function::New<answering<framesWantedBy>>(env));
  exports.Set("searchQuality", Napi::Function::New<answering<searchScriptQuality>>(env));
  exports.Set("releaseMemory", Napi::Function::New<releaseMemory>(env));
  exports.Set("shutDown", Napi::Function::New<shutDown>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(pixmill, initialise)

}  // namespace pixmill
