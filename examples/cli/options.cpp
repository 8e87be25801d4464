// The options of running and of output.
#include "options.hpp"

#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>

namespace cli {

std::string inputs_text(const Inputs& inputs) {
  virga::detail::TextTable table("l");
  for (const auto& [name, value] : inputs) table.row({name, value});
  return table.text();
}

void RunOptions::declare(Command& command) {
  command.section = "Runs";
  command.option("--runs", "N", runs, virga::detail::cat("The number of replications. Default: ", runs))
      .read = [this](const std::string& text) {
    runs = read_whole(text, "--runs", 1, virga::detail::most_runs);
  };
  declare_seed_and_threads(command);
}

void RunOptions::declare_seed_and_threads(Command& command) {
  command.section = "Runs";
  command.option("--seed", "N", seed,
                 virga::detail::cat("The same seed gives the same results. Default: ", seed));
  command.option("--threads", "N", threads, "Results do not depend on it. Default: all cores");
}

virga::RepeatOptions RunOptions::repeat(ProgressBar& bar) const {
  return {.runs = runs, .seed = seed, .threads = threads, .progress = bar.callback()};
}

std::string RunOptions::text() const {
  return virga::report::count_text(runs) + " with seed " + std::to_string(seed);
}

Option& Output::declare(Command& command, std::string names, std::string value_name, std::string help) {
  Option& option = command.option(std::move(names), std::move(value_name), path_, std::move(help));
  option.is_output = true;
  return option;
}

void Output::open() {
  if (!*this) return;
  file_.emplace(path_);
  // The draft is made again for the writing, so that work that is killed leaves none. A pipe must stay open.
  std::error_code ignored;
  if (!std::filesystem::is_other(path_, ignored)) file_.reset();
}

std::ostream& Output::stream() {
  if (!file_) file_.emplace(path_);
  return file_->stream();
}

void OutputOptions::declare_json(Command& command) {
  command.section = "Output";
  command.flag("--json", json, "Print one JSON object and nothing else");
}

void OutputOptions::declare(Command& command) {
  declare_json(command);
  report.declare(command, "--report", "FILE.html", "Write a report with charts, which works offline");
}

}  // namespace cli
