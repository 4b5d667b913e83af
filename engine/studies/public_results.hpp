// Where the public structs of the analyses hold each study's result.
#pragma once

#include <optional>
#include <variant>

#include "engine/studies/study.hpp"
#include "firmwatt/analysis.hpp"

namespace firmwatt {

/// Leaves `held` alone if the result is of none of these types.
template <typename... Results>
void hold_result(const AnyResult& found, std::optional<std::variant<Results...>>& held) {
  static_cast<void>(
      ((*found.whole().type == typeid(Results) && (held = found.as<Results>(), true)) || ...));
}

/// Released programs visit its variant, which can therefore take no study that came later.
inline void hold_result(const AnyResult& found, SweepCase& row) {
  hold_result(found, row.result);
  if (*found.whole().type == typeid(OutageResult)) row.outage = found.as<OutageResult>();
}

}  // namespace firmwatt
