// A study of your own: how much load is lost with a 10 kWh battery that charges from the surplus?
#include <algorithm>
#include <array>
#include <cstdio>
#include <firmwatt/evaluator.hpp>

int main() try {
  const firmwatt::Parameters site{.sigma = 0.3, .demand = 25, .paths = 100'000};
  const double capacity = 10;
  const double hours = site.horizon / static_cast<double>(site.steps);

  const auto run_battery = [&](const firmwatt::PathBatch& batch) {
    std::array<double, firmwatt::PathBatch::kMaxSize> charge{};
    charge.fill(capacity);
    const std::span<double> lost = batch.figure(0);
    for (std::size_t step = 0; step < site.steps; ++step) {
      const std::span<const double> power = batch.power(step);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const double wanted = charge[i] + (power[i] - site.demand) * hours;
        lost[i] += std::max(-wanted, 0.0);
        charge[i] = std::min(std::max(wanted, 0.0), capacity);
      }
    }
    for (std::size_t i = 0; i < batch.size(); ++i) batch.figure(1)[i] = lost[i] > 0 ? 1 : 0;
  };

  const firmwatt::Evaluator battery{
      {{.name = "lost energy, kWh"}, {.name = "chance of an outage", .is_event = true}},
      run_battery};
  for (const firmwatt::FigureResult& figure : firmwatt::evaluate(battery, site).figures) {
    std::printf("%s: %.4f ± %.4f\n", figure.name.c_str(), figure.mean.value.value(),
                figure.mean.std_error.value());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
