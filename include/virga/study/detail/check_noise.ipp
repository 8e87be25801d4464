// Asks every hook as the engine would, and compares the answers of several rounds.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include <virga/engine/detail/noise_draws.hpp>
#include <virga/study/check_noise.hpp>

namespace virga {
namespace detail {

class HookSurvey {
 public:
  /// By hook, and within it by VM or task. A change gives its factor and its length; a failure 1 or 0.
  using Answers = std::map<std::pair<NoiseHook, std::size_t>, std::vector<double>>;

  explicit HookSurvey(const Setup& setup) : scene_(setup.scene), draws_(setup) {}

  Answers ask(Replication replication, bool backwards = false) {
    answers_.clear();
    draws_.begin(replication);
    put(run_hook, 0, draws_.run());
    put(overheads_hook, 0, draws_.overhead_factor());
    std::vector<std::size_t> vms = spread_over(scene_.vms().size(), 16);
    std::vector<std::pair<TaskId, VmId>> places;
    for (const std::size_t index : spread_over(scene_.tasks().size(), 32)) {
      const TaskId task(index);
      for (std::size_t turn = 0; turn < vms.size() && !scene_.is_join(task); ++turn) {
        const VmId vm(vms[(places.size() + turn) % vms.size()]);
        if (!scene_.fits(task, vm)) continue;
        places.emplace_back(task, vm);
        break;
      }
    }
    if (backwards) {
      std::reverse(vms.begin(), vms.end());
      std::reverse(places.begin(), places.end());
    }
    for (const std::size_t vm : vms) ask_about(VmId(vm));
    for (const auto& [task, vm] : places) ask_about(draws_.attempt(task, vm, 0, 0));
    return answers_;
  }

  static bool agree(const Answers& a, const Answers& b) {
    const auto is_near = [](double x, double y) {
      return x == y || std::abs(x - y) <= 1e-12 * std::min(x, y);
    };
    return std::ranges::equal(a, b, [&](const auto& of_a, const auto& of_b) {
      return std::ranges::equal(of_a.second, of_b.second, is_near);
    });
  }

 private:
  void put(NoiseHook hook, std::size_t subject, double answer) {
    if (draws_.has(hook)) answers_[{hook, subject}].push_back(answer);
  }

  /// The other two factors are only compared, and go under a key of their own.
  void put(NoiseHook hook, std::size_t subject, const Slowdown& answer) {
    put(hook, subject, answer.cpu);
    for (const double factor : {answer.io, answer.external})
      answers_[{static_cast<NoiseHook>(hook | compute_fill), subject}].push_back(factor);
  }

  void ask_about(VmId vm) {
    const VmContext first = draws_.context(vm, 1, 0);
    put(vm_hook, vm, draws_.vm(first));
    put(boot_hook, vm, draws_.boot(first));
    for (std::size_t changer = 0; changer < draws_.changers(); ++changer) {
      Seconds now{};
      for (std::uint32_t count = 0; count < 8 && now < forever; ++count) {
        const SpeedChange change = draws_.change(changer, draws_.context(vm, 1, now.count()), count);
        put(change_hook, vm, change.slowdown);
        put(change_hook, vm, change.lasts.count());
        now += change.lasts;
      }
    }
    const std::optional<Crash> crash = draws_.crash(first);
    put(crash_hook, vm, crash ? crash->after.count() : infinity);
  }

  void ask_about(const BasicAttempt& attempt) {
    put(compute_hook, attempt.task_id(), draws_.compute(attempt));
    put(failure_hook, attempt.task_id(), draws_.failure(attempt) ? 1.0 : 0.0);
    put(transfer_hook, attempt.task_id(), draws_.transfer(attempt));
  }

  const WorkflowOnCloud& scene_;
  NoiseDraws draws_;
  Answers answers_;
};

/// Every `stride`-th answer from `first` on, where it is finite.
template <class T = double>
Distribution<T> finite_answers(const std::vector<double>& answers, std::size_t first = 0,
                               std::size_t stride = 1) {
  std::vector<T> finite;
  for (std::size_t i = first; i < answers.size(); i += stride) {
    if (answers[i] < infinity) finite.emplace_back(answers[i]);
  }
  return Distribution<T>(finite);
}

}  // namespace detail

[[gnu::cold]] VIRGA_DECL NoiseCheck check_noise(const BasicSimulation& simulation,
                                                const NoiseCheckOptions& options) {
  using namespace detail;
  if (options.runs == 0) fail("check_noise: runs is 0; it must be at least 1");
  Setup unfilled = *simulation.setup();
  for (BoundNoise& part : unfilled.noise) part.hooks &= ~(compute_fill | transfer_fill);
  HookSurvey survey(*simulation.setup());
  HookSurvey by_hooks(unfilled);

  NoiseCheck check;
  std::map<NoiseHook, std::vector<double>> all;
  for (std::size_t index = 0; index < options.runs; ++index) {
    const Replication replication{options.seed, index};
    const HookSurvey::Answers answers = survey.ask(replication);
    for (const auto& [key, values] : answers)
      all[key.first].insert(all[key.first].end(), values.begin(), values.end());
    check.repeats = check.repeats && HookSurvey::agree(answers, survey.ask(replication));
    check.ignores_order = check.ignores_order && HookSurvey::agree(answers, survey.ask(replication, true));
    check.fills_agree = check.fills_agree && HookSurvey::agree(answers, by_hooks.ask(replication));
  }
  check.fills_agree = check.fills_agree || !check.repeats;  // That would say nothing of the fills.
  check.on_run = finite_answers(all[run_hook]);
  check.on_overheads = finite_answers(all[overheads_hook]);
  check.on_vm = finite_answers(all[vm_hook]);
  check.on_boot = finite_answers(all[boot_hook]);
  check.on_compute = finite_answers(all[compute_hook]);
  check.on_transfer = finite_answers(all[transfer_hook]);
  check.on_change = finite_answers(all[change_hook], 0, 2);
  check.change_lasts = finite_answers<Seconds>(all[change_hook], 1, 2);
  check.crash_after = finite_answers<Seconds>(all[crash_hook]);
  if (const std::vector<double>& failed = all[failure_hook]; !failed.empty())
    check.on_failure = Chance::of(static_cast<std::size_t>(std::ranges::count(failed, 1.0)), failed.size());
  return check;
}

}  // namespace virga
