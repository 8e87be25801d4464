// virga simulate
#include <algorithm>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <virga/io/detail/runs/extrapolation_json.hpp>
#include <virga/io/result_csv.hpp>
#include <virga/io/result_json.hpp>
#include <virga/io/runs_table.hpp>
#include <virga/report/html_simulation.hpp>
#include <virga/report/text_result.hpp>
#include <virga/report/text_scaling.hpp>
#include <virga/study/back_to_back.hpp>

#include "background.hpp"
#include "options.hpp"
#include "replay.hpp"

namespace cli {
namespace {

class SimulateCommand {
 public:
  void declare(Command& command) {
    scenario_.declare(command);
    background_.declare(command);
    run_.declare(command);
    command.option(
        "--precision", "SHARE", precision_,
        "Add runs until the mean makespan is known within this share, such as 0.1%, at 95 % confidence");
    command.option("--quantile", "P", quantile_, "The precision is of this quantile, such as 0.95")
        .needs("--precision");
    command
        .option("--max-runs", "N", most_runs_, "Give up on the precision after this many. Default: 1000000")
        .needs("--precision");
    command
        .option("--back-to-back", "N", back_to_back_,
                "Instead, run N times in a row on the same VMs, which carry their burst credits over")
        .excludes("--runs")
        .excludes("--precision")
        .excludes("--criticality")
        .excludes("--report")
        .read = [this](const std::string& text) {
      back_to_back_ = read_whole(text, "--back-to-back", 1, 1'000'000);
    };
    command.option("--pause", "TIME", pause_, "Between those runs. Default: 0").needs("--back-to-back");
    output_.declare(command);
    command
        .option("--observed", "RUNS.csv", observed_file_,
                "Recorded runs, to lay over the report's distribution")
        .needs("--report");
    command.option("--deadline", "TIME", deadline_, "Give the chance of finishing by then")
        .excludes("--back-to-back");
    command.flag("--criticality", criticality_,
                 "Say which tasks decide the makespan, and where its time goes");
    samples_.declare(command, "--samples", "FILE.csv", "Write a row for each replication");
    replay_.declare(command);
  }

  void run(const Command& command) {
    if (precision_ == 0.0) throw UsageError("--precision must be above 0");
    if (quantile_ > 1.0) throw UsageError("--quantile must be from 0 to 1");
    samples_.open();
    output_.report.open();
    replay_.open();
    const virga::Simulation<> simulation = load();
    const Effects effects = scenario_.check_effects({simulation}, {}, run_.seed);
    if (pause_ > virga::Seconds()) warn_unless(effects.has_credits, "--pause", "no VM is burstable");
    const virga::Result result = back_to_back_ > 0 ? run_back_to_back(simulation) : repeat(simulation);
    Inputs inputs = scenario_.inputs(simulation.scene());
    inputs.insert(inputs.end(), background_.inputs().begin(), background_.inputs().end());
    inputs.emplace_back("Runs", runs_text(result));

    json_ = virga::io::result_json(result, simulation.scene(), deadline_);
    text_ = inputs_text(inputs) + "\n";
    if (back_to_back_ > 0) {
      add_back_to_back(result);
    } else {
      text_ += virga::report::result_text(result, simulation.scene(), deadline_);
    }
    if (!scenario_.model.empty()) add_task_times();
    if (const auto reach = scenario_.reach(simulation.scene())) add_reach(*reach, inputs);
    if (const auto assumed = assumptions(simulation.scene()); !assumed.empty())
      json_["assumptions"] = assumed;
    if (background_) json_["background"] = background_.json();
    if (precision_) json_["precise"] = result.precise;
    if (criticality_) add_criticality(simulation, result);
    const bool has_hosts = !simulation.scene().platform().data_centres.empty();
    if (back_to_back_ == 0 && (replay_.wanted() || has_hosts))
      add_replay(simulation.schedule(replay_.pick(result)));
    if (samples_) virga::io::write_samples(result, samples_.stream());
    if (output_.report) {
      output_.write_report(
          virga::report::simulation_page(simulation, result, {.observed = observed_, .deadline = deadline_}),
          inputs, command);
    }
    if (samples_) samples_.commit();
    replay_.commit();
    print(output_.json ? virga::io::json_text(json_) : text_);
  }

 private:
  virga::Simulation<> load() {
    virga::Workflow<> flow = scenario_.load_workflow();
    if (!observed_file_.empty()) {
      const auto runs = warned(virga::io::read_runs(observed_file_, flow, read_options()));
      observed_ = virga::Experiment{.workflow = flow, .runs = runs}.makespans();
      if (observed_.empty())
        virga::detail::fail(observed_file_.string(), ": no run has a makespan, or start times to give one");
    }
    virga::Cloud<> cloud = scenario_.load_cloud(scenario_.cloud);
    if (background_) {
      background_.overcommit = scenario_.changes.overcommit();
      background_.apply(cloud);
      // A fixed fleet would ask for all its VMs at once, and crowd itself.
      if (scenario_.autoscaler.empty() && !scenario_.recorded())
        scenario_.default_scheduler = "vm-per-sequence";
    }
    // No built-in policy asks for a task's own object, so only the flat form is kept.
    using virga::detail::FlatWorkflow;
    const virga::Simulation<> plain(
        std::make_shared<FlatWorkflow>(virga::detail::flatten_and_free(std::move(flow))), cloud);
#ifdef __GLIBC__
    malloc_trim(0);  // glibc would keep what the workflow took, and other threads cannot use it.
#endif
    return scenario_.with_policies(plain);
  }

  [[nodiscard]] virga::Result repeat(const virga::BasicSimulation& simulation) const {
    ProgressBar bar("Simulating");
    virga::RepeatOptions options = run_.repeat(bar);
    if (precision_) {
      options.precision = {.relative = *precision_, .quantile = quantile_, .max_runs = most_runs_};
      options.runs = std::clamp<std::size_t>(most_runs_, 1, options.runs);
    }
    virga::Result result = simulation.repeat(options);
    if (!result.precise) {
      warn("the precision was not reached in " + virga::report::count_text(result.runs(), "run") +
           "; see --max-runs");
    }
    if (result.failed == result.runs()) warn("every run failed, so there is no makespan; see --retries");
    return result;
  }

  [[nodiscard]] virga::Result run_back_to_back(const virga::BasicSimulation& simulation) const {
    return virga::summarise(
        virga::back_to_back(simulation, {.runs = back_to_back_, .seed = run_.seed, .pause = pause_}),
        run_.seed);
  }

  [[nodiscard]] std::string runs_text(const virga::Result& result) const {
    std::string text = RunOptions{result.runs(), result.seed}.text();
    if (back_to_back_ > 0) text += ", back to back";
    if (!precision_ || !result.precise) return text;
    const std::string figure = quantile_ ? virga::report::number_text(*quantile_) + " quantile" : "mean";
    return virga::detail::cat(text, ", enough to know the ", figure, " within ",
                              virga::report::number_text(100 * *precision_), " %");
  }

  void add_task_times() {
    const std::vector<std::string>& sources = scenario_.times_from();
    const bool alike = std::equal(sources.begin() + 1, sources.end(), sources.begin());
    json_["task_times"] = alike ? sources.front() : "mixed";
    for (std::size_t i = 0; json_.contains("workflows") && i < sources.size(); ++i)
      json_["workflows"][i]["task_times"] = sources[i];
  }

  void add_reach(const virga::Reach& reach, Inputs& inputs) {
    json_["reach"] = virga::detail::formats::reach_to_json(reach);
    if (!reach.is_beyond) return;
    inputs.emplace_back("Reach", virga::report::reach_text(reach));
    add_paragraph(virga::detail::wrapped(inputs.back().second, 100) + "\n");
  }

  void add_back_to_back(const virga::Result& result) {
    for (const virga::Outcome& run : result.outcomes)
      json_["back_to_back"].push_back(virga::io::outcome_json(run));
    text_ += virga::report::back_to_back_text(result.outcomes);
  }

  void add_criticality(const virga::BasicSimulation& simulation, const virga::Result& result) {
    ProgressBar bar("Tracing");
    virga::CriticalityOptions options{.seed = run_.seed, .threads = run_.threads, .progress = bar.callback()};
    options.runs = std::min(options.runs, result.runs());
    const virga::Criticality criticality = virga::criticality(simulation, options);
    json_["criticality"] = virga::io::criticality_json(criticality);
    add_paragraph(virga::report::criticality_text(criticality));
  }

  void add_replay(const virga::Schedule& schedule) {
    replay_.write(schedule);
    json_["replication"] = virga::io::replication_json(schedule);
    add_paragraph(replay_.text(schedule));
    add_paragraph(virga::report::host_energy_text(schedule));
  }

  void add_paragraph(const std::string& paragraph) {
    if (!paragraph.empty()) text_ += "\n" + paragraph;
  }

  Scenario scenario_;
  Background background_;
  RunOptions run_;
  OutputOptions output_;
  ReplayOptions replay_;
  Output samples_;
  std::optional<double> precision_;
  std::optional<double> quantile_;
  std::size_t most_runs_ = virga::Precision().max_runs;
  std::size_t back_to_back_ = 0;
  virga::Seconds pause_{};
  std::optional<virga::Seconds> deadline_;
  std::filesystem::path observed_file_;
  bool criticality_ = false;

  std::vector<virga::Seconds> observed_;
  nlohmann::json json_;
  std::string text_;
};

}  // namespace

void add_simulate(Program& program) {
  Command& command = program.command(
      "simulate", "Predict the distribution of a workflow's makespan, cost and energy",
      {"virga simulate wien2k --cloud 8xt2.medium --noise noisiness:wien2k/8xt2.medium",
       "virga simulate montage --cloud 4xc5.large --noise instability --scheduler late --deadline 10min",
       "virga simulate wien2k --cloud lpds --autoscaler pooling --billing 1h --series series.csv"});
  command.description =
      "Without --overheads or a --model, a run is its tasks' time alone. The first example below gives 67 s, "
      "where the real runs took 186 s: the rest was the workflow engine's overheads, which 'virga calibrate' "
      "learns.";
  auto& simulate = command.keep<SimulateCommand>();
  simulate.declare(command);
  command.action = [&simulate, &command] { simulate.run(command); };
}

}  // namespace cli
