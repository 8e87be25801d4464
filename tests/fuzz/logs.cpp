// SWF and GWF job logs.
#include <array>
#include <memory>
#include <stdexcept>
#include <string>

#include <fuzz/target.hpp>

#include <virga/cloud/detail/fleet.hpp>
#include <virga/io/job_log.hpp>

namespace fuzz::logs {

/// A simulation must take whatever the reader gives.
inline void job_log(const std::string& bytes) {
  const auto jobs = virga::io::parse_job_log(bytes, "a", options()).value.jobs;
  try {
    virga::detail::validate(virga::BackgroundLoad{.jobs = std::make_shared<decltype(jobs)>(jobs)}, "a");
  } catch (const virga::InputError& error) {
    throw std::logic_error(error.what());
  }
}

inline constexpr std::array<Parser, 1> parsers = {job_log};

}  // namespace fuzz::logs

VIRGA_FUZZ_TARGET(fuzz::logs::parsers)
