// One replication: its figures, its records, and observers.
#pragma once

#include <virga/engine/observer.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>
#include <virga/engine/schedule.hpp>
#include <virga/engine/setup.hpp>
#include <virga/engine/time_series.hpp>
