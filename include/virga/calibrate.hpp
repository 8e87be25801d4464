// Fits a model to recorded runs, and tests it on others.
#pragma once

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/calibrate.hpp>
#include <virga/calibrate/calibration.hpp>
#include <virga/calibrate/custom_family.hpp>
#include <virga/calibrate/drift.hpp>
#include <virga/calibrate/estimators.hpp>
#include <virga/calibrate/experiment.hpp>
#include <virga/calibrate/extrapolation.hpp>
#include <virga/calibrate/fitted_noise.hpp>
#include <virga/calibrate/identity.hpp>
#include <virga/calibrate/mishaps.hpp>
#include <virga/calibrate/model.hpp>
#include <virga/calibrate/overhead_fit.hpp>
#include <virga/calibrate/prediction.hpp>
#include <virga/calibrate/reach.hpp>
#include <virga/calibrate/recorded_schedule.hpp>
#include <virga/calibrate/residuals.hpp>
#include <virga/calibrate/selection.hpp>
#include <virga/calibrate/sensitivity.hpp>
#include <virga/calibrate/splits.hpp>
#include <virga/calibrate/throughput.hpp>
#include <virga/calibrate/validate.hpp>
#include <virga/calibrate/variance.hpp>
