#include "engine/processes/site/weather.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

using kernels::kWeatherParts;
constexpr std::size_t kScorePart = 2;
using Transition = std::array<std::array<double, kWeatherParts>, kWeatherParts>;

Transition chained(const Transition& left, const Transition& right) {
  Transition product{};
  for (std::size_t i = 0; i < kWeatherParts; ++i) {
    for (std::size_t j = 0; j < kWeatherParts; ++j) {
      for (std::size_t k = 0; k < kWeatherParts; ++k) product[i][j] += left[i][k] * right[k][j];
    }
  }
  return product;
}

/// What is left of a series' parts after so many steps, by repeated squaring.
Transition transition_over(const Persistence& p, std::size_t steps) {
  Transition whole{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (Transition power{{{p.slow, 0, 0}, {0, p.fast, 0}, {p.slow, p.fast, p.smoothing}}}; steps > 0;
       steps /= 2) {
    if (steps % 2 == 1) whole = chained(whole, power);
    if (steps > 1) power = chained(power, power);
  }
  return whole;
}

void move_parts(const Transition& transition, double* parts, std::size_t stride) {
  const std::array old{parts[0], parts[stride], parts[2 * stride]};
  for (std::size_t i = 0; i < kWeatherParts; ++i)
    parts[i * stride] =
        transition[i][0] * old[0] + transition[i][1] * old[1] + transition[i][2] * old[2];
}

}  // namespace

// For each part x, with z = c z + x: Cov(x1, x2) = s1 s2 / (1 - a1 a2), Cov(z1, x2) is that over
// 1 - c1 a2, and Cov(z1, z2) follows from both. The slow and the fast part are independent.
std::array<double, kWeatherParts * kWeatherParts> lasting_covariance(const Persistence& first,
                                                                     const Persistence& second) {
  std::array<double, kWeatherParts * kWeatherParts> block{};
  const auto add = [&](std::size_t part, double first_memory, double second_memory, double widths) {
    const double own = widths / (1 - first_memory * second_memory);
    const double first_score = own / (1 - first.smoothing * second_memory);
    const double second_score = own / (1 - second.smoothing * first_memory);
    block[part * kWeatherParts + part] = own;
    block[kScorePart * kWeatherParts + part] = first_score;
    block[part * kWeatherParts + kScorePart] = second_score;
    block.back() += (first_score + second_score - own) / (1 - first.smoothing * second.smoothing);
  };
  add(0, first.slow, second.slow, first.slow_width * second.slow_width);
  add(1, first.fast, second.fast, first.fast_width * second.fast_width);
  return block;
}

double closest_correlation(const Persistence& first, const Persistence& second) {
  return lasting_covariance(first, second).back() /
         std::sqrt(lasting_covariance(first, first).back() *
                   lasting_covariance(second, second).back());
}

std::vector<double> lower_factor(std::span<const double> matrix, std::size_t stride,
                                 std::size_t size, const char* what) {
  std::vector<double> factor(size * size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = matrix[i * stride + j];
      for (std::size_t k = 0; k < j; ++k) rest -= factor[i * size + k] * factor[j * size + k];
      if (j < i) {
        if (factor[j * size + j] > 0) factor[i * size + j] = rest / factor[j * size + j];
      } else if (!(rest > -1e-4 && rest < 1e6)) {
        throw InputError(
            fmt::format("{} holds no valid covariance; make it again from the series", what));
      } else if (rest > 1e-10 * matrix[i * stride + i]) {
        // A smaller rest is rounding, in a part that the earlier ones settle.
        factor[i * size + i] = std::sqrt(rest);
      }
    }
  }
  return factor;
}

Weather::Weather(const SiteModel& model)
    : model_(&model),
      mean_(kWeatherParts * model.series.size()),
      lasting_(mean_.size() * mean_.size()) {
  const std::size_t count = model.series.size();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      const auto block =
          lasting_covariance(model.series[i].persistence, model.series[j].persistence);
      for (std::size_t k = 0; k < block.size(); ++k) {
        lasting_[(kWeatherParts * i + k / kWeatherParts) * mean_.size() + kWeatherParts * j +
                 k % kWeatherParts] = block[k] * model.correlation[i * count + j];
      }
    }
  }
  covariance_ = lasting_;
}

Weather::Weather(const SiteModel& model, std::span<const double> stored, std::size_t row)
    : Weather(model) {
  if (stored.empty()) return;
  const auto is_plausible = [](double value) { return std::abs(value) < 1e4; };
  if (stored.size() != 1 + mean_.size() + covariance_.size() || stored[0] < 0 ||
      !std::ranges::all_of(stored, is_plausible)) {
    throw InputError(
        phrase("site_weather does not belong to this site_model; give --series and --start again"));
  }
  std::ranges::copy(stored.subspan(1, mean_.size()), mean_.begin());
  std::ranges::copy(stored.last(covariance_.size()), covariance_.begin());
  advance((row % model.rows() + model.rows() - model.row_at(stored[0])) % model.rows());
}

std::vector<double> Weather::encoded(std::size_t row) const {
  std::vector<double> values{static_cast<double>(row % model_->rows()) * model_->step_hours()};
  values.insert(values.end(), mean_.begin(), mean_.end());
  values.insert(values.end(), covariance_.begin(), covariance_.end());
  return values;
}

/// The covariance's distance from the lasting one decays as the mean does, on both its sides.
void Weather::advance(std::size_t steps) {
  if (steps == 0) return;
  const std::size_t size = mean_.size();
  for (std::size_t k = 0; k < covariance_.size(); ++k) covariance_[k] -= lasting_[k];
  for (std::size_t first = 0; first < size; first += kWeatherParts) {
    const Transition transition =
        transition_over(model_->series[first / kWeatherParts].persistence, steps);
    move_parts(transition, &mean_[first], 1);
    for (std::size_t k = 0; k < size; ++k)
      move_parts(transition, &covariance_[first * size + k], size);
    for (std::size_t k = 0; k < size; ++k)
      move_parts(transition, &covariance_[k * size + first], 1);
  }
  for (std::size_t k = 0; k < covariance_.size(); ++k) covariance_[k] += lasting_[k];
}

void Weather::observe(std::size_t index, Score score) {
  // It keeps the covariance positive definite, and is far below any meter's own noise.
  constexpr double kLeastNoise = 1e-7;
  const std::size_t size = mean_.size();
  const std::size_t seen = kWeatherParts * index + kScorePart;
  const std::vector<double> with_score(&covariance_[seen * size], &covariance_[seen * size] + size);
  const double variance = with_score[seen] + score.variance + kLeastNoise;
  const double surprise = score.mean - mean_[seen];
  for (std::size_t i = 0; i < size; ++i) {
    mean_[i] += with_score[i] * surprise / variance;
    for (std::size_t j = 0; j < size; ++j)
      covariance_[i * size + j] -= with_score[i] * with_score[j] / variance;
  }
}

void Weather::read(std::size_t index, std::size_t row, double power) {
  const SiteMoment now = model_->moment(index, row);
  if (!std::isnan(power) && !now.is_dark) observe(index, model_->score(index, now, power));
}

double Weather::score(std::size_t index) const { return mean_[kWeatherParts * index + kScorePart]; }

std::vector<double> Weather::factor(std::size_t count) const {
  return lower_factor(covariance_, mean_.size(), kWeatherParts * count, "site_weather");
}

}  // namespace firmwatt
