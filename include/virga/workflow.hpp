// The DAG of tasks, its analysis, and generators.
#pragma once

#include <virga/workflow/analysis.hpp>
#include <virga/workflow/dag.hpp>
#include <virga/workflow/generators.hpp>
#include <virga/workflow/generators_matha.hpp>
#include <virga/workflow/generators_pegasus.hpp>
#include <virga/workflow/generators_support.hpp>
#include <virga/workflow/generators_synthetic.hpp>
#include <virga/workflow/generators_tinker.hpp>
#include <virga/workflow/part.hpp>
#include <virga/workflow/scale.hpp>
#include <virga/workflow/task.hpp>
#include <virga/workflow/workflow.hpp>
