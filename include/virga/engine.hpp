// One replication: the event loop, its fast paths, and observers.
#pragma once

#include <virga/engine/detail/workspace.hpp>
#include <virga/engine/observer.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>
#include <virga/engine/schedule.hpp>
#include <virga/engine/setup.hpp>
#include <virga/engine/time_series.hpp>
