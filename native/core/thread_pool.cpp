#include "core/thread_pool.h"

#include <algorithm>
#include <exception>
#include <memory>
#include <utility>

namespace pixmill {
namespace {

thread_local ThreadPool* currentPool = nullptr;

/// Shared with helpers, which may start after the loop is over and `body` is gone.
class ParallelLoop {
 public:
  ParallelLoop(int count, const std::function<void(int)>& body) : body_(body), count_(count) {}

  void participate() {
    std::unique_lock lock(mutex_);
    while (next_ < count_ && !failure_) {
      const int index = next_++;
      running_++;
      lock.unlock();
      std::exception_ptr failure;
      try {
        body_(index);
      } catch (...) {
        failure = std::current_exception();
      }
      lock.lock();
      if (!failure_) failure_ = std::move(failure);
      running_--;
    }
    finished_.notify_all();
  }

  void finish() {
    std::unique_lock lock(mutex_);
    finished_.wait(lock, [&] { return running_ == 0; });
    next_ = count_;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  const std::function<void(int)>& body_;
  const int count_;
  std::mutex mutex_;
  std::condition_variable finished_;
  std::exception_ptr failure_;
  int next_ = 0;
  int running_ = 0;
};

}  // namespace

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (auto& thread : threads_) thread.join();
}

void ThreadPool::growTo(int size) {
  const std::lock_guard lock(mutex_);
  size_ = std::max(size_, size);
}

void ThreadPool::submit(Task task) { enqueue(std::move(task), false); }

void ThreadPool::submitFirst(Task task) { enqueue(std::move(task), true); }

void ThreadPool::enqueue(Task task, bool first) {
  {
    const std::lock_guard lock(mutex_);
    if (stopping_) return;
    queue_.insert(first ? queue_.begin() : queue_.end(), std::move(task));
    const auto started = std::ssize(threads_);
    if (started < size_ && busy_ + std::ssize(queue_) > started) threads_.emplace_back([this] { work(); });
  }
  wake_.notify_one();
}

int ThreadPool::idleThreads() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(std::max<ptrdiff_t>(0, size_ - busy_ - std::ssize(queue_)));
}

ThreadPool* ThreadPool::current() { return currentPool; }

void ThreadPool::work() {
  currentPool = this;
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [&] { return stopping_ || !queue_.empty(); });
    if (stopping_) return;
    Task task = std::move(queue_.front());
    queue_.pop_front();
    busy_++;
    lock.unlock();
    task();
    task = nullptr;
    lock.lock();
    busy_--;
  }
}

int availableThreads() { return 1 + (currentPool != nullptr ? currentPool->idleThreads() : 0); }

void parallelFor(int count, const std::function<void(int)>& body) {
  const int helpers = std::min(count, availableThreads()) - 1;
  if (helpers <= 0) {
    for (int index = 0; index < count; index++) body(index);
    return;
  }
  const auto loop = std::make_shared<ParallelLoop>(count, body);
  for (int i = 0; i < helpers; i++) currentPool->submitFirst([loop] { loop->participate(); });
  loop->participate();
  loop->finish();
}

}  // namespace pixmill
