// The headers that the manual of 1.1 names, beyond those of 1.0, stay where they are.
#include <virga/calibrate/throughput.hpp>
#include <virga/forecast/low_errors.hpp>
#include <virga/io/workflow_file.hpp>
#include <virga/noise/shaped.hpp>
