// The events of a trace.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/io/detail/text/json.hpp>
#include <virga/io/detail/trace_tracks.hpp>

namespace virga::detail::formats {

/// A VM is a process. Its threads are its leases, then its slots, then its background transfers.
class TraceWriter {
 public:
  TraceWriter(const Schedule& schedule, std::ostream& out)
      : schedule_(schedule), scene_(schedule.scene), slots_(attempt_tracks(schedule)), out_(out) {}

  void write() {
    out_ << cat(R"({"otherData":{"seed":")", std::to_string(schedule_.replication.seed),
                R"(","replication":")", schedule_.replication.index, R"("},"traceEvents":[)");
    write_leases();
    write_attempts();
    write_background_transfers();
    write_power();
    out_ << "\n]}\n";
  }

 private:
  struct Thread {
    std::size_t process;
    std::size_t number;
  };

  /// As in an operating system, a thread's number is unique in the whole trace, and none is 0.
  [[nodiscard]] Thread thread_of(std::size_t vm, std::size_t position) const {
    return {vm + 1, vm + 1 + position * (scene_.vms().size() + 1)};
  }

  /// Viewers drop a slice that sticks out of its parent. Whole microseconds add up without rounding.
  static double microseconds(Seconds time) { return std::round(time.count() * 1e6); }

  void event(char phase, Thread thread, std::string_view name, const std::string& fields) {
    out_ << (is_first_ ? "\n" : ",\n")
         << cat(R"({"ph":")", std::string(1, phase), R"(","pid":)", thread.process, R"(,"tid":)",
                thread.number, R"(,"name":)", json_string(name), ",", fields, "}");
    is_first_ = false;
  }

  void name(const char* kind, Thread thread, std::string_view text) {
    event('M', thread, kind, cat(R"("args":{"name":)", json_string(text), "}"));
  }

  void slice(Thread thread, std::string_view title, const char* category, Seconds start, Seconds end,
             const std::string& arguments = {}) {
    event('X', thread, title,
          cat(R"("cat":")", category, R"(","ts":)", exact_text(microseconds(start)), R"(,"dur":)",
              exact_text(microseconds(end) - microseconds(start)),
              arguments.empty() ? "" : cat(R"(,"args":{)", arguments, "}")));
  }

  void phase(Thread thread, const char* title, Seconds start, Seconds end) {
    if (microseconds(end) > microseconds(start)) slice(thread, title, "phase", start, end);
  }

  void write_leases() {
    std::vector<bool> named(scene_.vms().size());
    for (const LeaseRecord& lease : schedule_.leases) {
      const Thread thread = thread_of(lease.vm, 0);
      if (!named[lease.vm]) {
        named[lease.vm] = true;
        const std::string& type = scene_.vm_type(lease.vm).name;
        name("process_name", thread, cat("VM ", lease.vm.index(), type.empty() ? "" : cat(" (", type, ")")));
        name("thread_name", thread, "lease");
        for (std::size_t slot = 0; slot < slots_.on_vm[lease.vm]; ++slot)
          name("thread_name", thread_of(lease.vm, 1 + slot), cat("slot ", slot));
      }
      slice(thread, lease.cause.empty() ? "lease" : cat("lease (", lease.cause, ")"), "lease",
            lease.requested, lease.end,
            cat(R"("periods":)", exact_text(lease.billed_periods), R"(,"cost":)", exact_text(lease.cost)));
      phase(thread, "wait for a host", lease.requested, lease.placed);
      phase(thread, "fetch image", lease.placed, lease.boot_start);
      phase(thread, "boot", lease.boot_start, lease.running);
    }
  }

  void write_attempts() {
    for (std::size_t i = 0; i < schedule_.attempts.size(); ++i) {
      const AttemptRecord& attempt = schedule_.attempts[i];
      const Thread thread = thread_of(attempt.vm, 1 + slots_.of_span[i]);
      const char* const status = status_name(attempt.status);
      const std::string& task = scene_.name(attempt.task);
      slice(thread, attempt.status == AttemptStatus::finished ? task : cat(task, " (", status, ")"), "task",
            attempt.start, attempt.end,
            cat(R"("type":)", json_string(scene_.type(attempt.task)), R"(,"attempt":)", attempt.number,
                R"(,"status":")", status, R"(","ready_seconds":)", exact_text(attempt.ready.count()),
                attempt.is_copy ? R"(,"copy":true)" : "",
                attempt.cause.empty() ? "" : R"(,"cause":)" + json_string(attempt.cause)));
      if (attempt.compute_start == attempt.start && attempt.compute_end == attempt.end) continue;
      phase(thread, "overhead", attempt.start, attempt.fetch_start);
      phase(thread, "fetch inputs", attempt.fetch_start, attempt.compute_start);
      phase(thread, "compute", attempt.compute_start, attempt.compute_end);
      phase(thread, "write outputs", attempt.compute_end, attempt.end);
    }
  }

  void write_background_transfers() {
    std::vector<const TransferRecord*> transfers;
    std::vector<VmSpan> spans;
    for (const TransferRecord& transfer : schedule_.transfers) {
      if (!is_in_background(transfer) || transfer.end == transfer.start) continue;
      transfers.push_back(&transfer);
      spans.push_back(background_span(transfer));
    }
    const Tracks tracks = lay_on_tracks(spans, scene_.vms().size());
    const auto thread = [&](std::size_t vm, std::size_t track) {
      return thread_of(vm, 1 + slots_.on_vm[vm] + track);
    };
    for (const VmId vm : scene_.vms()) {
      for (std::size_t track = 0; track < tracks.on_vm[vm]; ++track)
        name("thread_name", thread(vm, track), cat("transfer ", track));
    }
    for (std::size_t i = 0; i < spans.size(); ++i) {
      const TransferRecord& transfer = *transfers[i];
      slice(thread(spans[i].vm, tracks.of_span[i]),
            transfer.task ? "input of " + scene_.name(*transfer.task) : "files to storage", "transfer",
            transfer.start, transfer.end,
            cat(R"("bytes":)", exact_text(transfer.bytes.count()), R"(,"completed":)",
                transfer.completed ? "true" : "false"));
    }
  }

  /// Records from a background load's warm-up are moved to time 0, where the last one holds.
  void write_power() {
    if (schedule_.hosts.empty()) return;
    const Thread thread = thread_of(scene_.vms().size(), 0);
    name("process_name", thread, "Hosts");
    for (const HostRecord& record : schedule_.hosts) {
      event('C', thread, cat("host ", record.host.index()),
            cat(R"("ts":)", exact_text(microseconds(std::max(record.time, Seconds(0)))),
                R"(,"args":{"watts":)", exact_text(record.power.count()), "}"));
    }
  }

  const Schedule& schedule_;
  const WorkflowOnCloud& scene_;
  Tracks slots_;
  std::ostream& out_;
  bool is_first_ = true;
};

}  // namespace virga::detail::formats
