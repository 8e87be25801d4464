// The throughput that recorded transfers reached (Mathá, section 5.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/workflow/detail/flatten.hpp>

namespace virga {

/// The rates that recorded transfers reached. A transfer is all the input of one task in one run, and its
/// rate is its bytes over its time.
struct Throughput {
  /// The transfers of the tasks of one type.
  struct OfType {
    std::string type{};                                  ///< For a task without one, the task's name.
    std::size_t transfers = 0;                           ///< How many were recorded.
    Bytes size{};                                        ///< Their mean size: the paper's d.
    BytesPerSecond mean{};                               ///< The average of their rates.
    BytesPerSecond least = BytesPerSecond::unlimited();  ///< The lowest rate.
    BytesPerSecond most{};                               ///< The highest rate.
  };

  std::vector<OfType> types{};  ///< By rising size. Empty if no transfer has both bytes and a time.
  BytesPerSecond mean{};        ///< Over all transfers: the one bandwidth that the paper gives a VM type.
  /// The rate as a curve for a cloud's network. Transfers are grouped by the power of ten of their mean file
  /// size, and each group gives a point: all its bytes over all its time.
  FileBandwidth by_file_size{};
};

namespace detail {

inline Throughput throughput_of(const FlatWorkflow& flow, std::span<const RecordedRun> runs) {
  struct Decade {
    Bytes bytes{};
    Seconds time{};
    double files = 0;
  };
  std::map<std::string, Throughput::OfType> sums;
  std::map<double, Decade> decades;
  for (const RecordedRun& run : runs) {
    for (const TaskId task : flow.ids()) {
      const Bytes bytes = run.tasks[task].input_bytes.value_or(Bytes(flow.input_bytes[task]));
      const Seconds time = run.tasks[task].transfer.value_or(Seconds());
      if (bytes == Bytes() || time == Seconds()) continue;
      Throughput::OfType& sum = sums[flow.type_name(task).empty() ? flow.names[task] : flow.type_name(task)];
      ++sum.transfers;
      sum.size += bytes;
      sum.mean += bytes / time;
      sum.least = std::min(sum.least, bytes / time);
      sum.most = std::max(sum.most, bytes / time);
      const auto files = static_cast<double>(std::max<std::size_t>(1, flow.inputs[task].size()));
      Decade& decade = decades[std::floor(std::log10(bytes.count() / files))];
      decade = {decade.bytes + bytes, decade.time + time, decade.files + files};
    }
  }
  Throughput found;
  double transfers = 0;
  for (const auto& [type, sum] : sums) {
    const auto count = static_cast<double>(sum.transfers);
    found.types.push_back({type, sum.transfers, sum.size / count, sum.mean / count, sum.least, sum.most});
    found.mean += sum.mean;
    transfers += count;
  }
  if (transfers > 0) found.mean = found.mean / transfers;
  std::ranges::stable_sort(found.types, {}, &Throughput::OfType::size);
  for (const auto& [power, decade] : decades)
    found.by_file_size.points.push_back({decade.bytes / decade.files, decade.bytes / decade.time});
  return found;
}

}  // namespace detail

/// Measures the rates of an experiment's transfers, as Mathá's section 5.3 does.
inline Throughput throughput(const Experiment& experiment) {
  detail::validate(std::span(&experiment, 1));
  return detail::throughput_of(detail::flatten(experiment.workflow), experiment.runs);
}

}  // namespace virga
