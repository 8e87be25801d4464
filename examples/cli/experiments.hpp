// The arguments that calibrate and validate share.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/calibrate/fitted_noise.hpp>

#include "options.hpp"

namespace cli {

class ExperimentArguments {
 public:
  void declare(Command& command);

  /// With any warnings printed.
  [[nodiscard]] std::vector<virga::Experiment> load() const;
  /// Nothing for "auto".
  [[nodiscard]] std::optional<virga::NoiseFamily> noise() const;
  [[nodiscard]] Inputs inputs() const;

 private:
  std::vector<std::filesystem::path> files_;
  std::string noise_ = "auto";
  std::string workflow_;
  std::string cloud_;
  std::string scheduler_;
  TraceOptions trace_;
};

}  // namespace cli
