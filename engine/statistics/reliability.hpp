// When an interval should not be trusted, as far as the sample itself can tell. An estimate is then
// "marked": its `reliable` is false, and a warning gives the reason and the remedy.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "engine/statistics/tally.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// Why an interval should not be trusted.
struct Doubt {
  std::string reason;
  /// The size of a sample that should remove the doubt, or 0 if no size would.
  double sample_needed = 0;
  /// What else would remove it. It is shown if a large enough sample is out of reach.
  std::string remedy{};
  /// What would remove it with a far smaller sample. It is always shown.
  std::string shortcut{};
};

/// The size of a sample as advice gives it: rounded up to two significant digits.
std::string sample_text(double size);

/// The size of a sample that closes the interval of a quantile with this probability beyond it.
double sample_to_bound(double tail_share);

/// The highest power of the values that an estimate rests on.
enum class Order : std::uint8_t { kMean = 1, kVariance, kSkewness, kKurtosis };

/// `noun` names one member of the sample, such as "path". For all but a mean, the tally must keep
/// moments of twice the order.
std::optional<Doubt> doubt_of_moment(const Tally& tally, Order order, std::string_view noun);

/// `tail_share` is the probability beyond the quantile, on its nearer side.
std::optional<Doubt> doubt_of_quantile(const Estimate& quantile, double tail_share,
                                       std::string_view noun);

/// For an estimate from estimate_cover.
std::optional<Doubt> doubt_of_cover(const Estimate& cover, double reliability,
                                    std::string_view noun);

/// Marks estimates, and words one warning for each reason.
class Marks {
 public:
  /// `advice` is a format for the size of sample that is needed, such as "run {} paths or more".
  explicit Marks(std::string_view advice = "run {} paths or more") : advice_(advice) {}

  /// Does nothing without a doubt, or to an estimate that is marked already or has no value.
  /// `name` is the figure's name in a CSV header.
  void mark(Estimate& estimate, const std::string& name, const std::optional<Doubt>& doubt);

  void append_warnings(std::vector<std::string>& warnings) const;

 private:
  struct Group {
    Doubt doubt;
    std::set<std::string> names;
  };

  std::string_view advice_;
  std::map<std::string, Group> groups_;  ///< By reason and shortcut.
};

}  // namespace firmwatt
