// The third-party headers that nearly every program of the project reads. None of ours belongs here: the
// precompiled copy would go stale with every edit.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <thread>
#include <unordered_map>
#include <variant>
#include <vector>

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Both as in workflow/dag.hpp.
#ifdef _LIBCPP_VERSION
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif
#include <boost/graph/adjacency_list.hpp>
