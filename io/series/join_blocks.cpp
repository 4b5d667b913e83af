#include "io/series/join_blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {

Series join_blocks(std::vector<Series> parts) {
  if (parts.size() == 1) return std::move(parts[0]);
  const double step = find_spacing(parts[0].times).step;
  std::map<double, std::int32_t> offsets;
  for (const Series& part : parts) {
    bool agrees = find_spacing(part.times).step == step && part.time_kind == parts[0].time_kind &&
                  std::abs(std::remainder(part.times[0] - parts[0].times[0], step)) < 1;
    for (std::size_t i = 0; i < part.times.size(); ++i) {
      const std::int32_t offset = part.clock_offsets.empty() ? 0 : part.clock_offsets[i];
      agrees = agrees && offsets.emplace(part.times[i], offset).first->second == offset;
    }
    if (agrees) continue;
    throw InputError(fmt::format(
        "{}: the blocks of {} and of {} have different steps or clocks; name the file once for "
        "each",
        part.path, quote_cell(parts[0].columns[0].title), quote_cell(part.columns[0].title)));
  }
  Series joined = parts[0];
  joined.columns.clear();
  joined.times.clear();
  joined.clock_offsets.clear();
  const bool has_offsets = std::ranges::any_of(offsets, [](auto& at) { return at.second != 0; });
  for (const auto& [time, offset] : offsets) {
    joined.times.push_back(time);
    if (has_offsets) joined.clock_offsets.push_back(offset);
  }
  for (Series& part : parts) {
    std::vector<double> values(joined.times.size(), NAN);
    for (std::size_t i = 0, row = 0; i < part.times.size(); ++i) {
      while (joined.times[row] < part.times[i]) ++row;
      values[row] = part.columns[0].values[i];
    }
    joined.columns.push_back(std::move(part.columns[0]));
    joined.columns.back().values = std::move(values);
    joined.rows = std::max({joined.rows, part.rows, joined.times.size()});
    for (std::string& note : part.notes) {
      if (std::ranges::count(joined.notes, note) == 0) joined.notes.push_back(std::move(note));
    }
  }
  return joined;
}

}  // namespace firmwatt
