// The exceptions that virga throws.
#pragma once

#include <stdexcept>

namespace virga {

/// The base of everything that virga throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, workflow, cloud or parameter is wrong. The message names the file, the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A policy broke its contract during a run: a bad factor, a forbidden action, no progress.
class PolicyError : public Error {
 public:
  using Error::Error;
};

}  // namespace virga

// Whatever throws needs messages too.
#include <virga/core/detail/messages.hpp>
