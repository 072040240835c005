#pragma once

#include <napi.h>

#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "core/context.h"
#include "core/thread_pool.h"
#include "core/value.h"
#include "engine/memory_budget.h"

namespace pixmill {

/// Runs work on the engine's threads and settles promises with the results. There is one per JavaScript thread.
/// It keeps the process alive only while work is pending.
class Dispatcher {
 public:
  enum class Urgency { InOrder, First };

  explicit Dispatcher(Napi::Env env);
  static Dispatcher& of(Napi::Env env) { return *env.GetInstanceData<Dispatcher>(); }

  /// What `work` throws arrives as a failure, not as a rejection. `cancelled` is set when JavaScript ends.
  Napi::Promise dispatch(Napi::Env env, Urgency urgency, CancelFlag cancelled, std::function<Value()> work);
  void ensureThreads(int count);
  const std::shared_ptr<MemoryBudget>& budget() const { return budget_; }
  /// Cancels all work and waits for it, so that no thread outlives its environment and no temporary file stays.
  void shutDown();

 private:
  struct Pending {
    Napi::Promise::Deferred deferred;
    CancelFlag cancelled;
  };

  static void settleFinished(Napi::Env env, Napi::Function unused, Dispatcher* self, void* data);
  void finish(uint64_t id, Value result);

  Napi::TypedThreadSafeFunction<Dispatcher, void, settleFinished> wakeUp_;
  std::unordered_map<uint64_t, Pending> pending_;
  uint64_t nextId_ = 0;
  std::mutex mutex_;
  std::vector<std::pair<uint64_t, Value>> finished_;
  std::shared_ptr<MemoryBudget> budget_ = std::make_shared<MemoryBudget>();
  std::unique_ptr<ThreadPool> pool_ = std::make_unique<ThreadPool>(1);
};

}  // namespace pixmill
