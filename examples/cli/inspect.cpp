// virga inspect
#include <virga/io/pipeline_json.hpp>
#include <virga/report/html_pipeline.hpp>
#include <virga/report/text_pipeline.hpp>
#include <virga/report/text_workflow.hpp>

#include "options.hpp"

namespace cli {
namespace {

struct InspectArguments {
  std::string workflow;
  TraceOptions trace;
  OutputOptions output;
};

void run_inspect(InspectArguments& given, const Command& command) {
  given.output.report.open();
  const virga::io::Pipeline pipeline = given.trace.load(given.workflow);
  if (pipeline.launches.empty()) {
    if (given.output.report)
      throw UsageError("--report shows a recorded run, and needs a trace of Nextflow or a log of Snakemake");
    const virga::Workflow<>& flow = pipeline.workflow;
    return print(given.output.json
                     ? virga::io::json_text(virga::io::analysis_json(virga::analyse(flow), flow))
                     : virga::report::workflow_text(flow));
  }
  if (pipeline.machine_is_guessed)
    warn(virga::detail::located(pipeline.workflow.source()) + pipeline.machine_source);
  if (given.output.report)
    given.output.write_report(virga::report::pipeline_page(pipeline), {{"Trace", given.workflow}}, command);
  print(given.output.json ? virga::io::json_text(virga::io::pipeline_json(pipeline))
                          : virga::report::pipeline_text(pipeline));
}

}  // namespace

void add_inspect(Program& program) {
  Command& command =
      program.command("inspect", "Show a workflow's size, work and critical path, or a recorded run",
                      {"virga inspect wien2k:146", "virga inspect montage --json"});
  auto& given = command.keep<InspectArguments>();
  command.argument("WORKFLOW", given.workflow, workflow_help());
  given.trace.declare(command);
  given.output.declare(command);
  command.action = [&given, &command] { run_inspect(given, command); };
}

}  // namespace cli
