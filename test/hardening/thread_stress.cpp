// Drives everything that threads share, for ThreadSanitizer: see scripts/check/sanitizers.mjs. What one thread hands
// to another is plain memory here, so that a missing lock shows as a race.
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <latch>
#include <stdexcept>
#include <string>

#include "core/batch_cache.h"
#include "core/bytes.h"
#include "core/thread_pool.h"
#include "engine/memory_budget.h"
#include "strips/relay.h"
#include "strips/stage.h"

namespace pixmill {
namespace {

constexpr int kThreads = 6;

void expect(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "expected %s\n", claim);
  std::abort();
}

/// In waves of one job up to more than there are threads, so that jobs meet both idle and busy pools.
void runJobs(int waves, const std::function<void(int job)>& work) {
  int next = 0;
  for (int wave = 0; wave < waves; wave++) {
    const int count = 1 + wave % (kThreads + 3);
    std::latch done(count);
    ThreadPool pool(kThreads / 2);
    for (int i = 0; i < count; i++) {
      pool.submit([&, job = next++] {
        work(job);
        done.count_down();
      });
      pool.growTo(kThreads);
    }
    done.wait();
  }
}

void nestLoops(int /*job*/) {
  std::vector<int> visits(64);
  parallelFor(8, [&](int outer) { parallelFor(8, [&](int inner) { visits[outer * 8 + inner]++; }); });
  expect(std::ranges::count(visits, 1) == 64, "each index to run once");
}

void failLoop(int job) {
  std::string caught;
  try {
    parallelFor(16, [&](int index) {
      if (index >= job % 16) throw std::runtime_error("failed");
    });
  } catch (const std::runtime_error& error) {
    caught = error.what();
  }
  expect(caught == "failed", "the failure to reach the caller");
}

void stopWhileBusy() {
  for (int round = 0; round < 100; round++) {
    ThreadPool pool(kThreads);
    for (int i = 0; i < round % 20; i++) pool.submit([&pool] { pool.submitFirst([] { nestLoops(0); }); });
  }
}

void shareBudget() {
  constexpr uint64_t kLimit = 100;
  MemoryBudget budget;
  // Relaxed, so that it hides no race.
  std::atomic<uint64_t> used = 0;
  int largeJobs = 0;
  runJobs(100, [&](int job) {
    const uint64_t bytes = 1 + job * 37 % 130;
    const MemoryBudget::Reservation reservation(budget, bytes, kLimit);
    const uint64_t others = used.fetch_add(bytes, std::memory_order_relaxed);
    expect(others == 0 || others + bytes <= kLimit, "a job to fit the budget or run alone");
    if (bytes > kLimit) largeJobs++;
    std::this_thread::yield();
    used.fetch_sub(bytes, std::memory_order_relaxed);
  });
  expect(largeJobs > 0, "jobs larger than the budget to run");
}

void shareCache() {
  BatchCache cache;
  runJobs(100, [&](int job) {
    for (int i = 0; i < 20; i++) {
      const std::string key = std::to_string((job + i * i) % 40);
      const auto value = cache.get<std::string>(key, 8 << 20, [&] { return std::make_shared<const std::string>(key); });
      expect(*value == key, "the entry of its key");
    }
    if (job % 50 == 0) cache.clear();
  });
}

void reuseBlocks(int job) {
  constexpr size_t kStep = 16 << 10;
  const auto mark = static_cast<uint8_t>(job);
  Buffer buffer(size_t{32} << 10 << job % 7);
  for (size_t at = 0; at < buffer.size(); at += kStep) buffer.data()[at] = mark;
  if (job % 40 == 0) Buffer::releaseUnused();
  std::this_thread::yield();
  for (size_t at = 0; at < buffer.size(); at += kStep) expect(buffer.data()[at] == mark, "a block to have one owner");
}

void relayStrips(int /*job*/) {
  constexpr int kRows = 250;
  constexpr int kWidth = 20'000;
  uint8_t made = 0;
  const Strips source =
      stripsOfRows({{kWidth, kRows}, {ColourModel::Grey}}, [&](uint8_t* row) { std::fill_n(row, kWidth, made++); });
  int used = 0;
  relay(*source, kRows, [&](const Strip& strip) {
    for (int y = strip[0].first; y < strip[0].end(); y++) {
      expect(y == used++ && strip[0].row(y)[0] == y && strip[0].row(y)[kWidth - 1] == y, "rows in order");
    }
  });
  expect(used == kRows, "every row");
}

}  // namespace
}  // namespace pixmill

int main() {
  using namespace pixmill;
  runJobs(100, nestLoops);
  runJobs(100, failLoop);
  stopWhileBusy();
  shareBudget();
  shareCache();
  runJobs(100, reuseBlocks);
  runJobs(18, relayStrips);
  std::puts("threads: nothing found");
}
