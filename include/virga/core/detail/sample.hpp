// The statistics of `Distribution`, on bare numbers.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include <virga/core/detail/linkage.hpp>

namespace virga::detail {

/// It sorts when a quantile is first asked for.
class Sample {
 public:
  VIRGA_DECL explicit Sample(std::vector<double> values);

  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] double size() const { return static_cast<double>(values_.size()); }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double sd() const { return sd_; }
  [[nodiscard]] VIRGA_DECL const std::vector<double>& sorted() const;
  [[nodiscard]] VIRGA_DECL double quantile(double p) const;
  [[nodiscard]] VIRGA_DECL double quantile_error(double p) const;
  /// The standard error of `mean_weight` × mean + `sigmas` × sd by the delta method, which assumes no shape.
  [[nodiscard]] VIRGA_DECL double error_of(double mean_weight, double sigmas) const;

 private:
  std::vector<double> values_;
  double mean_ = 0;
  double sd_ = 0;
  mutable std::mutex sorting_;
  mutable std::vector<double> sorted_;
};

/// Refuses values that are not finite.
VIRGA_DECL std::shared_ptr<const Sample> make_sample(std::vector<double> values);

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/core/detail/sample.ipp>
#endif
