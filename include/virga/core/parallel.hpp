// Sharing numbered jobs among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>

#include <virga/core/detail/array.hpp>

namespace virga {

/// Told how much of a long job is done. It is only called on the thread that started the job.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

namespace detail {

/// The threads to use for `jobs` jobs; 0 asks for all cores.
inline std::size_t thread_count(std::size_t asked, std::size_t jobs) {
  const std::size_t wanted = asked > 0 ? asked : std::thread::hardware_concurrency();
  return std::max<std::size_t>(1, std::min({wanted, jobs, std::size_t{1024}}));
}

/// Calls `job(index, worker)` for every index below `count`, with `worker` below `thread_count(threads,
/// count)`. If jobs throw, the exception of the lowest index is passed on, so errors too are the same on any
/// threads.
[[gnu::noinline]] inline void parallel_for(
    std::size_t count, std::size_t threads,
    const std::function<void(std::size_t index, std::size_t worker)>& job, const Progress& progress = {}) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::mutex failing;
  std::size_t failed_index = count;
  std::exception_ptr failure;

  const auto work = [&](std::size_t worker) {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        job(index, worker);
        const std::size_t finished = ++done;
        if (worker == 0 && progress && finished < count) progress(finished, count);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failing);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
    }
  };

  Array<std::thread> helpers;
  helpers.reserve(thread_count(threads, count));
  for (std::size_t worker = 1; worker < thread_count(threads, count); ++worker) {
    try {
      helpers.push_back(std::thread([&work, worker] { work(worker); }));
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give; those we have do all the jobs.
    }
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
  if (progress) progress(count, count);
}

}  // namespace detail
}  // namespace virga
