// A pipeline with more samples than it had.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/workflow/detail/sample_copies.hpp>
#include <virga/workflow/detail/samples.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga {

/// By task: whether it belongs to one sample, or to a few. Those of a type share the answer. A reference
/// that all samples need, and a summary of all of them, do not.
template <TaskCandidate T>
std::vector<bool> belongs_to_a_sample(const Workflow<T>& flow) {
  return detail::SampleFinder(flow.described()).find();
}

/// The workflow with `times` as many samples. Each task that belongs to a sample is repeated with its edges
/// and files, as "NAME *2" and so on. The other tasks stay single, wait for all copies, and keep their times.
template <TaskCandidate T>
Workflow<T> scale_samples(const Workflow<T>& flow, std::size_t times) {
  constexpr std::size_t most_tasks = 10'000'000;
  const std::string where = detail::located(flow.source());
  if (times == 0) detail::fail(where, "the scale must be at least 1");
  if (times == 1) return flow;
  if (!flow.parts().empty()) detail::fail(where, "scale each workflow before they are merged");
  const std::vector<bool> is_repeated = belongs_to_a_sample(flow);
  const auto repeated = static_cast<std::size_t>(std::ranges::count(is_repeated, true));
  if (repeated == 0) {
    detail::fail(where, "nothing shows which tasks belong to a sample, as no two tasks have the same type; ",
                 "scaling needs a run of at least two samples");
  }
  if (times > most_tasks / repeated)
    detail::fail(where, "a scale of ", times, " would give more than ", most_tasks, " tasks");
  return detail::SampleCopier(flow, is_repeated).copies(times);
}

}  // namespace virga
