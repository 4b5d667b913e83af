#include "python/functions.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace firmwatt {
namespace nb = nanobind;
namespace {

/// Where the rows that a function is given begin: those of the sum, or of one plant after another.
const double* first_row(const PowerRows& rows) {
  return rows.values + (rows.each_plant && rows.plants > 1 ? rows.points * rows.width : 0);
}

/// Compiled code gets whole batches, and never takes the GIL.
EvaluatorStudy::Function compiled_function(std::uintptr_t address, std::size_t figures) {
  using Compiled =
      void (*)(const double* power, std::intptr_t points, std::intptr_t paths, double* figures);
  return [call = std::bit_cast<Compiled>(address), figures](const PowerRows& rows,
                                                            kernels::Columns out) {
    // An exception leaves these as they are, which ends the run.
    std::vector<double> values(figures * rows.width, std::nan(""));
    call(first_row(rows),
         static_cast<std::intptr_t>(rows.points * (rows.each_plant ? rows.plants : 1)),
         static_cast<std::intptr_t>(rows.width), values.data());
    for (std::size_t figure = 0; figure < figures; ++figure)
      std::copy_n(&values[figure * rows.width], rows.paths, out.data + figure * out.stride);
  };
}

EvaluatorStudy::Function interpreted_function(nb::handle function, std::size_t figures) {
  return [function, figures](const PowerRows& rows, kernels::Columns out) {
    const nb::gil_scoped_acquire held;
    // Both are views of the engine's memory, which fill() does not keep.
    using Power = nb::ndarray<nb::numpy, const double>;
    const auto width = static_cast<std::int64_t>(rows.width);
    const Power power =
        rows.each_plant
            ? Power(first_row(rows), {rows.paths, rows.plants, rows.points}, nb::handle(),
                    {1, width * static_cast<std::int64_t>(rows.points), width})
            : Power(rows.values, {rows.paths, rows.points}, nb::handle(), {1, width});
    const nb::ndarray<nb::numpy, double> values(out.data, {figures, rows.paths}, nb::handle(),
                                                {static_cast<std::int64_t>(out.stride), 1});
    function.attr("fill")(nb::cast(power, nb::rv_policy::reference),
                          nb::cast(values, nb::rv_policy::reference));
  };
}

}  // namespace

std::shared_ptr<const EvaluatorStudy> study_of(nb::handle function) {
  std::vector<Figure> figures;
  const auto quantiles = nb::cast<std::vector<double>>(function.attr("quantiles"));
  for (const auto [name, is_event] : nb::cast<nb::dict>(function.attr("events"))) {
    const bool event = nb::cast<bool>(is_event);
    figures.push_back(
        {nb::cast<std::string>(name), event ? std::vector<double>() : quantiles, event});
  }
  const auto address = nb::cast<std::uintptr_t>(function.attr("address"));
  const std::size_t count = figures.size();
  return std::make_shared<const EvaluatorStudy>(
      std::move(figures),
      address != 0 ? compiled_function(address, count) : interpreted_function(function, count),
      address == 0);
}

}  // namespace firmwatt
