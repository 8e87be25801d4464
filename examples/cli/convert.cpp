// virga convert
#include <algorithm>
#include <array>

#include <virga/io/summary_json.hpp>
#include <virga/io/workflow_writers.hpp>
#include <virga/report/detail/text/terminal.hpp>
#include <virga/report/human.hpp>

#include "options.hpp"

namespace cli {
namespace {

struct ConvertTarget {
  virga::io::WorkflowFormat format;
  const char* name;
  const char* title;
};

constexpr std::array<ConvertTarget, 4> convert_targets{
    {{virga::io::WorkflowFormat::wfformat, "wfformat", "WfFormat"},
     {virga::io::WorkflowFormat::dax, "dax", "DAX"},
     {virga::io::WorkflowFormat::dot, "dot", "DOT"},
     {virga::io::WorkflowFormat::table, "table", "a task table"}}};

struct ConvertArguments {
  std::string workflow;
  std::string format;
  TraceOptions trace;
  Output file;
  OutputOptions output;
};

ConvertTarget convert_target(const ConvertArguments& given) {
  const std::filesystem::path& path = given.file.path();
  const std::string ending = virga::detail::formats::lowered(path.extension().string());
  if (ending == ".gz") {
    throw UsageError("virga does not compress; leave '.gz' out of '" + path.string() + "'");
  }
  // A table is written with commas, which '.tsv' would belie.
  const auto by_ending = ending == ".tsv" ? std::nullopt : virga::io::workflow_format(path);
  for (const ConvertTarget& target : convert_targets) {
    if (given.format.empty() ? target.format == by_ending : target.name == given.format) return target;
  }
  throw UsageError("'" + path.string() +
                   "' does not end in .json, .dax, .xml, .dot or .csv; rename it, or give --format");
}

void run_convert(ConvertArguments& given) {
  const ConvertTarget target = convert_target(given);
  given.file.open();
  const virga::Workflow<> flow = given.trace.load(given.workflow).workflow;
  const auto tasks = static_cast<std::size_t>(std::ranges::count(flow.tasks(), false, &virga::Task::is_join));
  const std::vector<std::string> lost = virga::io::write_workflow(flow, given.file.stream(), target.format);
  given.file.commit();
  warn(lost);
  std::error_code ignored;
  if (given.output.json) {
    print(virga::io::json_text(
        {{"tasks", tasks}, {"edges", flow.edge_count()}, {"format", target.name}, {"lost", lost}}));
  } else if (std::filesystem::is_regular_file(given.file.path(),
                                              ignored)) {  // A pipe gets the workflow alone.
    using virga::report::count_text;
    print(virga::detail::cat(
        "Wrote ", count_text(tasks, "task"), " and ", count_text(flow.edge_count(), "edge"), " to ",
        virga::detail::printable(given.file.path().string()), " as ", target.title, ".\n"));
  }
}

}  // namespace

void add_convert(Program& program) {
  Command& command =
      program.command("convert", "Write a workflow as WfFormat, DAX, DOT or a task table",
                      {"virga convert wien2k -o wien2k.json", "virga convert wien2k.json -o tasks.csv"});
  command.description = "It warns of anything in the workflow that the format cannot hold.";
  auto& given = command.keep<ConvertArguments>();
  command.argument("WORKFLOW", given.workflow, workflow_help());
  given.trace.declare(command);
  given.output.declare_json(command);
  given.file
      .declare(command, "-o,--output", "FILE", "Its ending gives the format: .json, .dax, .xml, .dot or .csv")
      .required();
  Option& format = command.option("--format", "FORMAT", given.format, "In place of what the ending says");
  for (const ConvertTarget& target : convert_targets) format.choices.emplace_back(target.name);
  command.action = [&given] { run_convert(given); };
}

}  // namespace cli
