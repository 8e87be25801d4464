// Threads that take numbered jobs from one counter.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include <virga/core/parallel.hpp>

namespace virga::detail {

VIRGA_DECL std::size_t thread_count(std::size_t asked, std::size_t jobs) {
  const std::size_t wanted = asked > 0 ? asked : std::thread::hardware_concurrency();
  return std::max<std::size_t>(1, std::min({wanted, jobs, std::size_t{1024}}));
}

VIRGA_DECL void parallel_for(std::size_t count, std::size_t threads,
                             const std::function<void(std::size_t index, std::size_t worker)>& job,
                             const Progress& progress) {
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

  std::vector<std::thread> helpers;
  for (std::size_t worker = 1; worker < thread_count(threads, count); ++worker) {
    try {
      helpers.emplace_back(work, worker);
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give; those we have do all the jobs.
    }
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
  if (progress) progress(count, count);
}

}  // namespace virga::detail
