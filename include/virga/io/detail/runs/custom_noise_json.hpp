// A user's noise policy in the model file.
#pragma once

#include <algorithm>
#include <span>
#include <variant>
#include <vector>

#include <virga/calibrate/custom_family.hpp>
#include <virga/io/detail/text/json_fields.hpp>

namespace virga::detail::formats {

inline Json custom_noise_to_json(const CustomNoise& noise) {
  Json parameters = Json::object();
  for (const auto& [name, value] : noise.parameters)
    parameters[name] = std::visit([](const auto& held) { return Json(held); }, value);
  return {{"name", noise.name}, {"parameters", parameters}, {"mean_factor", noise.mean_factor}};
}

inline CustomNoise custom_noise_from_json(const JsonView& object, std::span<const CustomFamily> families) {
  object.allow_keys({"name", "parameters", "mean_factor"});
  const auto family = std::ranges::find(families, object.at("name").text(), &CustomFamily::name);
  if (family == families.end()) {
    object.refuse("the model needs the noise policy ", shown(object.at("name").text()),
                  ", which this program was not given; read it with virga::io::read_model<ThatPolicy>(path)");
  }
  NoiseParameters parameters;
  for (const auto& [name, value] : object.at("parameters").members()) {
    if (value.raw().is_array()) {
      std::vector<double> list;
      for (const JsonView& item : value.items()) list.push_back(item.number());
      parameters[name] = list;
    } else {
      parameters[name] = value.number();
    }
  }
  CustomNoise noise;
  try {
    noise = family->load(parameters);
  } catch (const Error& error) {
    object.refuse(error.what());
  }
  noise.mean_factor = object.at("mean_factor").amount();
  require_positive(noise.mean_factor, object.where(), "mean_factor");
  return noise;
}

}  // namespace virga::detail::formats
