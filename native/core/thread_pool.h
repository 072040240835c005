#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace pixmill {

/// Long-lived threads that start on demand. Tasks must not throw.
class ThreadPool {
 public:
  using Task = std::function<void()>;

  explicit ThreadPool(int size) : size_(size) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  /// Drops the queued tasks and waits for the running ones.
  ~ThreadPool();

  void growTo(int size);
  void submit(Task task);
  /// For short tasks that others wait on, such as reading headers.
  void submitFirst(Task task);
  /// Threads that neither have a task nor are about to get one.
  int idleThreads() const;

  /// The pool that runs the calling thread, or null.
  static ThreadPool* current();

 private:
  void enqueue(Task task, bool first);
  void work();

  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Task> queue_;
  std::vector<std::thread> threads_;
  int size_;
  int busy_ = 0;
  bool stopping_ = false;
};

/// How many threads the calling job can use right now, itself included: 1 in a busy batch.
int availableThreads();

/// Runs `body(0)` to `body(count - 1)` on the calling thread and on idle ones, and rethrows the first exception.
/// Indices start in order, but any of them may run on the caller, so none may wait for a later one.
void parallelFor(int count, const std::function<void(int)>& body);

}  // namespace pixmill
