// One thread's copy of a part of the noise, with the keys of its streams and the task types that it acts on.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <virga/core/rng.hpp>
#include <virga/noise/detail/erased.hpp>

namespace virga::detail {

struct LiveNoise {
  const BoundNoise* bound = nullptr;
  std::unique_ptr<NoisePart> policy;
  unsigned hooks = 0;
  std::vector<std::uint32_t> types;  ///< Whether it acts on each task type. Empty if it has no filter.
  std::array<std::uint64_t, 9> hook_keys{};
  Slowdown run;
  std::vector<Slowdown> by_vm;  ///< What `on_vm` gave for the present lease, if it has a filter.

  [[nodiscard]] bool has(unsigned hook) const { return (hooks & hook) != 0; }
  [[nodiscard]] bool applies(const FlatWorkflow& flow, TaskId task) const {
    return types.empty() || types[flow.type[task]] != 0;
  }
  [[nodiscard]] std::uint64_t key_of(NoiseHook hook) const {
    return hook_keys[static_cast<std::size_t>(std::countr_zero<unsigned>(hook))];
  }
  [[nodiscard]] Rng stream(NoiseHook hook, std::uint64_t subject, std::uint64_t attempt) const {
    return stream_of(key_of(hook), subject, attempt);
  }

  /// Begins the replication whose noise has this key.
  void restart(std::uint64_t key) {
    policy->restart();
    for (const std::uint64_t branch : bound->path) key = derive_key(key, branch);
    for (unsigned left = hooks % compute_fill; left != 0; left &= left - 1) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(left));
      hook_keys[bit] = derive_key(key, bit);
    }
  }

  [[gnu::cold]] void take_filters(const FlatWorkflow& flow, std::size_t vms) {
    if (has(boot_hook | change_hook | crash_hook | overheads_hook)) {
      fail(
          "a noise policy for some task types cannot have on_boot, on_change, on_crash or on_overheads, "
          "which act on more than tasks");
    }
    by_vm.resize(vms);
    const auto& names = flow.type_names;
    types.assign(names.size(), 1);
    for (const TypeFilter& filter : bound->filters) {
      for (const std::string& type : filter.types) {
        if (std::count(names.begin(), names.end(), type) == 0)
          fail(located(flow.source), unknown_name("task type", type, names));
      }
      for (std::size_t type = 0; type < names.size(); ++type) {
        const bool listed = std::count(filter.types.begin(), filter.types.end(), names[type]) > 0;
        if (listed == filter.others) types[type] = 0;
      }
    }
  }
};

}  // namespace virga::detail
