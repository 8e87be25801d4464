#include <virga/io/model_file.hpp>

#include <io/reading.hpp>

namespace test::model_file {

using namespace virga;

Model read(const std::string& text) {
  detail::formats::Source source(text, "model.json");
  return detail::formats::read_model(source);
}

TEST_CASE("A model reads back exactly") {
  const NoiseLayer layer{1.0 / 3, 4, 0.01, 1.2};
  const std::vector<FittedNoise> noises{
      {.overheads = layer},
      {.family = NoiseFamily::independent, .task = layer},
      {.family = NoiseFamily::uniform, .uniform = {0.1, 0.2}},
      {.family = NoiseFamily::noisiness, .noisiness = {0.1, 0.2, 0.3, 0.4}},
      {NoiseFamily::layered, layer, {0.2}, {0.3}, {0.4}},
      {.family = NoiseFamily::heavy_tailed, .vm = layer, .tail = {0, 0.1, 3.5}}};
  for (const FittedNoise& noise : noises) {
    const Model model{
        {.task_latency = 0.1s, .staging_bandwidth = 3_Mbps},
        noise,
        {{"a \"name\"", "2x1-core", {"00ff", 5_MB}, 3, {0.1}, {0.2}, {{"a", "t", 2s, 1s}, {"b"}}}}};
    const Model back = read(io::model_text(model));
    CHECK(back.overheads == model.overheads);
    CHECK(back.noise.family == noise.family);
    for (const auto& [name, member] : detail::noise_layers) CHECK(back.noise.*member == noise.*member);
    CHECK(back.noise.tail.variance() == noise.tail.variance());
    CHECK(back.noise.uniform.transfer == noise.uniform.transfer);
    CHECK(back.noise.noisiness.ft_sd == noise.noisiness.ft_sd);
    CHECK(back.workflows.at(0).identity.typical_file == 5_MB);
    CHECK(back.workflows[0].tasks.at(0).transfer == 1s);
    CHECK(!back.workflows[0].tasks.at(1).compute);
    CHECK(io::model_text(back) == io::model_text(model));
  }
}

TEST_CASE("What a model knows of other fleets and inputs reads back exactly") {
  Model model{.workflows = {{.runs = 2, .vms = 3, .cores = 12, .makespans = {5s, 6.5s}}},
              .contention = {7_Mbps, -0.125, 0.3, true},
              .types = {{"A:B", {2s, 3_MB, 0.9, 1_MB, 5_MB, 0.1, 0.2, 0.7}}}};
  model.caps = {100, {{"A:B", 4}}};
  model.noise.failures.by_type["A:B"] = {0.1, 0.5, 2};
  model.noise.stragglers.by_type["A:B"] = {0.01, 4};
  model.noise.extrapolation = {{{3, 12, 50, 9_MB}}, 0.05, {{0.5, -0.25, {{"A:B", {1.5, 0.5}}}}}};
  const Model back = read(io::model_text(model));
  CHECK(back.contention == model.contention);
  CHECK(back.caps == model.caps);
  const TypeTimes& type = back.types.at("A:B");
  CHECK(std::tuple(type.time, type.typical_input, type.least_input, type.most_input) ==
        std::tuple(2s, 3_MB, 1_MB, 5_MB));
  CHECK(std::tuple(type.exponent, type.within, type.between, type.shared) == std::tuple(0.9, 0.1, 0.2, 0.7));
  CHECK(back.workflows.at(0).makespans == model.workflows[0].makespans);
  CHECK(std::pair(back.workflows[0].vms, back.workflows[0].cores) == std::pair<std::size_t, double>(3, 12));
  const FittedFailures::OfType& failures = back.noise.failures.by_type.at("A:B");
  CHECK(std::tuple(failures.chance, failures.time_factor, failures.most) == std::tuple(0.1, 0.5, 2U));
  const FittedStragglers::OfType& stragglers = back.noise.stragglers.by_type.at("A:B");
  CHECK(std::pair(stragglers.chance, stragglers.factor) == std::pair(0.01, 4.0));
  const Extrapolation& doubt = back.noise.extrapolation;
  CHECK(doubt.recorded == model.noise.extrapolation.recorded);
  CHECK(doubt.of_overheads == 0.05);
  const auto& [weight, extra_growth, by_type] = doubt.explanations.at(0);
  CHECK(std::tuple(weight, extra_growth, by_type.at("A:B").own, by_type.at("A:B").shared) ==
        std::tuple(0.5, -0.25, 1.5, 0.5));
}

struct Own {
  static constexpr std::string_view name = "own";
  int count = 0;
  Seconds pause{};
  std::vector<double> list{};

  double on_run(Rng&) const { return count; }
  static Own fit(std::span<const Residual>) { return {}; }
  void parameters(auto& visit) {
    visit("count", count);
    visit("pause", pause);
    visit("list", list);
  }
};

TEST_CASE("A user's policy reads back exactly, and a parameter that does not suit it is named") {
  const reading::Folder folder;
  const std::string text = io::model_text(
      {.noise = {.family = NoiseFamily::custom, .custom = CustomNoise::of(Own{3, 0.25s, {-1.0 / 3}})}});
  const auto load = [&](const std::string& content) {
    return io::read_model<Own>(folder.write("m.json", content)).value;
  };
  const Own back = load(text).noise.custom->as<Own>();
  CHECK(std::tuple(back.count, back.pause, back.list) == std::tuple(3, 0.25s, std::vector{-1.0 / 3}));
  CHECK_THROWS_WITH(read(text), says("model.json") && says("needs the noise policy 'own'"));
  CHECK_THROWS_WITH(load(reading::replaced(text, "3.0", "3.5")), says("m.json") && says("'count' is 3.5"));
  CHECK_THROWS_WITH(load(reading::replaced(text, "3.0", "[3]")), says("'count' as a number"));
  CHECK_THROWS_WITH(load(reading::replaced(text, "pause", "rest")), says("needs the parameter 'pause'"));
  CHECK_THROWS_WITH(load(reading::replaced(text, "3.0", "3, \"more\": 1")), says("no parameter 'more'"));
}

TEST_CASE("A model that cannot be trusted is refused with the cause") {
  const auto with_noise = [](const std::string& noise) {
    return read(R"({"format_version": 1, "overheads": {}, "noise": )" + noise + "}");
  };
  CHECK(with_noise(R"({"family": "layered", "vm": {"sd": 0.1}})").noise.vm.sd == 0.1);
  CHECK_THROWS_WITH(read(R"({"format_version": 3, "future": 1})"), says("model.json") && says("newer virga"));
  CHECK_THROWS_WITH(read(R"({"workflow": "a.csv"})"), says("not a model"));
  CHECK_THROWS_WITH(with_noise(R"({"family": "layerd"})"), says("'layered'"));
  CHECK_THROWS_WITH(with_noise(R"({"family": "uniform", "vm": {"sd": 0.1}})"), says("unknown key 'vm'"));
  CHECK_THROWS_WITH(with_noise(R"({"family": "uniform", "perturbation": 2})"), says("from 0 to 1"));
  CHECK_THROWS_WITH(with_noise(R"({"family": "layered", "vm": {"sd": -1}})"),
                    says("noise.vm.sd") && says("negative"));
}

}  // namespace test::model_file
