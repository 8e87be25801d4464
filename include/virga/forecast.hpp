// Predicts the rest of a running workflow from the background load on its cloud.
#pragma once

#include <virga/forecast/analogues.hpp>
#include <virga/forecast/background.hpp>
#include <virga/forecast/baselines.hpp>
#include <virga/forecast/database.hpp>
#include <virga/forecast/enactment_plan.hpp>
#include <virga/forecast/ensemble.hpp>
#include <virga/forecast/error_functions.hpp>
#include <virga/forecast/evaluation.hpp>
#include <virga/forecast/fitting.hpp>
#include <virga/forecast/forecaster.hpp>
#include <virga/forecast/fragment.hpp>
#include <virga/forecast/low_errors.hpp>
#include <virga/forecast/methods.hpp>
#include <virga/forecast/observation.hpp>
#include <virga/forecast/recorded.hpp>
#include <virga/forecast/search.hpp>
#include <virga/forecast/synthetic_load.hpp>
