// What `check_noise` found, as text for a terminal.
#pragma once

#include <string>

#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/study/check_noise.hpp>

namespace virga::report {

/// A row for each hook that the policies have, and a sentence for each fault.
inline std::string noise_check_text(const NoiseCheck& check) {
  detail::TextTable table;
  table.row({"Hook", "Mean", "Sd", "Least", "5 %", "Median", "95 %", "Most"});
  const auto add = [&](const char* hook, const auto& drawn, auto text) {
    if (drawn.empty()) return;
    table.row({hook, text(drawn.mean()), text(drawn.sd()), text(drawn.min()), text(drawn.quantile(0.05)),
               text(drawn.median()), text(drawn.quantile(0.95)), text(drawn.max())});
  };
  const auto factor_text = [](double factor) { return fixed_text(factor, 3); };
  add("on_run", check.on_run, factor_text);
  add("on_overheads", check.on_overheads, factor_text);
  add("on_vm", check.on_vm, factor_text);
  add("on_boot", check.on_boot, factor_text);
  add("on_compute", check.on_compute, factor_text);
  add("on_transfer", check.on_transfer, factor_text);
  add("on_change", check.on_change, factor_text);
  add("on_change lasts", check.change_lasts, duration_text);
  add("on_crash after", check.crash_after, duration_text);
  std::string text = table.text();
  if (check.on_failure)
    text += "on_failure fails " + percent_text(check.on_failure->value) + " of first attempts.\n";
  if (check.is_sound()) return text + "It draws the same twice, in any order.\n";
  if (!check.repeats)
    return text +
           "It does not draw the same twice. Draw only from the hook's Rng, and keep no static or mutable "
           "state.\n";
  if (!check.ignores_order)
    text += "Its draws depend on the order of VMs or tasks, so two schedulers will not meet the same luck.\n";
  if (!check.fills_agree) text += "A fill_compute or fill_transfer gives other factors than its hook.\n";
  return text;
}

}  // namespace virga::report
