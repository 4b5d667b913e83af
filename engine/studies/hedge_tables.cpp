#include "engine/studies/hedge_tables.hpp"

#include <cmath>
#include <numbers>

#include "firmwatt/errors.hpp"

namespace firmwatt {

Holding initial_holding(const Parameters& p) {
  return holding(p.contract, static_cast<long double>(p.p0) / p.demand,
                 p.sigma * std::sqrt(static_cast<long double>(p.horizon)));
}

template <typename T>
HedgeTables<T>::HedgeTables(const Parameters& p) : generation_(p, p.demand) {
  const bool full_contract = p.contract == Contract::kFull;
  // So narrow that Φ is a step function, which is the limit at σ = 0.
  constexpr long double kNarrowest = 1e-25L;
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  if (full_contract && p.sigma * std::sqrt(dt) < 1e-12L) {
    throw InputError(
        "--sigma: --contract full needs a volatility above 0 (at least 1e-12 over one step)");
  }
  const long double scale = full_contract ? 1 : kernels::kCdfScale<T>;
  for (std::uint64_t left = p.steps; left > 0; --left) {
    const long double width = std::fmax(p.sigma * std::sqrt(dt * left), kNarrowest);
    slope_.push_back(static_cast<T>(-scale * std::numbers::ln2_v<long double> / width));
    offset_.push_back(static_cast<T>(-scale * width / 2));
    if (full_contract)
      density_scale_.push_back(static_cast<T>(1 / (width * std::sqrt(2 * std::numbers::pi))));
  }

  plan_ = {generation_.plan(),    full_contract,
           slope_.data(),         offset_.data(),
           density_scale_.data(), static_cast<T>(initial_holding(p).time_value)};
}

template class HedgeTables<float>;
template class HedgeTables<double>;

}  // namespace firmwatt
