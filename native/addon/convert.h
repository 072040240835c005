#pragma once

#include <napi.h>

#include "core/value.h"

namespace pixmill {

/// Copies, bytes too, so that JavaScript may change or transfer what it passed while a job runs.
Value fromJs(const Napi::Value& value);
Napi::Value toJs(Napi::Env env, const Value& value);

}  // namespace pixmill
