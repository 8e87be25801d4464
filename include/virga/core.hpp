// Units, ids, errors, random streams and summaries of samples.
#pragma once

#include <virga/core/distribution.hpp>
#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/parallel.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/rng_batch.hpp>
#include <virga/core/units.hpp>
#include <virga/core/version.hpp>
