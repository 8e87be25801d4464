// Schedulers, planners and autoscalers, and the concepts for writing your own.
#pragma once

#include <virga/schedule/afap.hpp>
#include <virga/schedule/asap.hpp>
#include <virga/schedule/backfill.hpp>
#include <virga/schedule/board.hpp>
#include <virga/schedule/creation_priority.hpp>
#include <virga/schedule/data_aware.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/schedule/estimate_table.hpp>
#include <virga/schedule/greedy.hpp>
#include <virga/schedule/heft.hpp>
#include <virga/schedule/late.hpp>
#include <virga/schedule/list_planner.hpp>
#include <virga/schedule/max_min.hpp>
#include <virga/schedule/min_min.hpp>
#include <virga/schedule/peft.hpp>
#include <virga/schedule/planning_costs.hpp>
#include <virga/schedule/pooling.hpp>
#include <virga/schedule/quiet_instants.hpp>
#include <virga/schedule/random_cloning.hpp>
#include <virga/schedule/round_robin.hpp>
#include <virga/schedule/scheduler.hpp>
#include <virga/schedule/threshold.hpp>
#include <virga/schedule/timetable.hpp>
#include <virga/schedule/view.hpp>
#include <virga/schedule/vm_per_sequence.hpp>
