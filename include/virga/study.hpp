// Many replications. MPI is left out: include <virga/study/mpi.hpp> for it.
#pragma once

#include <virga/study/back_to_back.hpp>
#include <virga/study/bottleneck.hpp>
#include <virga/study/check_noise.hpp>
#include <virga/study/compare.hpp>
#include <virga/study/criticality.hpp>
#include <virga/study/deciding_path.hpp>
#include <virga/study/fleet_plan.hpp>
#include <virga/study/monte_carlo.hpp>
#include <virga/study/plan.hpp>
#include <virga/study/planned.hpp>
#include <virga/study/result.hpp>
#include <virga/study/runner.hpp>
#include <virga/study/scaling_curve.hpp>
#include <virga/study/simulation.hpp>
#include <virga/study/sweep.hpp>
#include <virga/study/sweep_grid.hpp>
