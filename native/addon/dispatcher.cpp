#include "addon/dispatcher.h"

#include "addon/convert.h"
#include "engine/describe.h"

namespace pixmill {
namespace {

/// False in a worker that is being terminated, which takes no more calls and has nobody waiting.
bool rejectIfPossible(const Napi::Promise::Deferred& deferred, const Napi::Error& error) {
  try {
    deferred.Reject(error.Value());
    return true;
  } catch (const Napi::Error&) {
    return false;
  }
}

}  // namespace

Dispatcher::Dispatcher(Napi::Env env) : wakeUp_(decltype(wakeUp_)::New(env, "pixmill", 0, 1, this)) {
  wakeUp_.Unref(env);
  // Hooks run last to first, so the threads stop before Node closes the function that they call.
  env.AddCleanupHook([this] { shutDown(); });
}

Napi::Promise Dispatcher::dispatch(Napi::Env env, Urgency urgency, CancelFlag cancelled, std::function<Value()> work) {
  const auto deferred = Napi::Promise::Deferred::New(env);
  if (!pool_) return deferred.Promise();
  if (pending_.empty()) wakeUp_.Ref(env);
  const uint64_t id = nextId_++;
  pending_.emplace(id, Pending{deferred, std::move(cancelled)});
  ThreadPool::Task task = [this, id, work = std::move(work)]() mutable {
    Value result;
    try {
      result = work();
    } catch (...) {
      result = describeFailure(currentError());
    }
    work = nullptr;
    finish(id, std::move(result));
  };
  if (urgency == Urgency::First) {
    pool_->submitFirst(std::move(task));
  } else {
    pool_->submit(std::move(task));
  }
  return deferred.Promise();
}

void Dispatcher::ensureThreads(int count) {
  if (pool_) pool_->growTo(count);
}

void Dispatcher::shutDown() {
  for (const auto& [id, pending] : pending_) {
    if (pending.cancelled) pending.cancelled->store(true);
  }
  pool_.reset();
}

void Dispatcher::finish(uint64_t id, Value result) {
  const std::lock_guard lock(mutex_);
  finished_.emplace_back(id, std::move(result));
  // One wake-up delivers all that finishes before JavaScript gets to it.
  if (finished_.size() == 1) wakeUp_.NonBlockingCall();
}

void Dispatcher::settleFinished(Napi::Env env, Napi::Function /*unused*/, Dispatcher* self, void* /*data*/) {
  if (env == nullptr) return;
  std::vector<std::pair<uint64_t, Value>> finished;
  {
    const std::lock_guard lock(self->mutex_);
    finished.swap(self->finished_);
  }
  for (const auto& [id, result] : finished) {
    const auto pending = self->pending_.extract(id);
    try {
      pending.mapped().deferred.Resolve(toJs(env, result));
    } catch (const Napi::Error& error) {
      rejectIfPossible(pending.mapped().deferred, error);
    }
  }
  if (self->pending_.empty()) self->wakeUp_.Unref(env);
}

}  // namespace pixmill
