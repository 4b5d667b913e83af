#include "commands/run/run_flags.hpp"

#include <fmt/format.h>

#include "engine/parameters/wording.hpp"
#include "engine/runs/error_target.hpp"
#include "engine/runs/saved_run.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void refuse_without(const Flag& flag, const Flag& needed) {
  if (flag.given() && !needed.given())
    throw InputError(
        fmt::format("{} needs {}; give both, or neither", spelt(flag.name), spelt(needed.name)));
}

Shard parse_shard(const std::string& text) {
  Shard shard;
  const std::size_t slash = text.find('/');
  try {
    const std::string number = text.substr(0, slash);
    const std::string count = slash == std::string::npos ? "" : text.substr(slash + 1);
    shard.count = flag_number<std::uint64_t>(count, phrase("--shard"), {1, kMaxShards});
    shard.number = flag_number<std::uint64_t>(number, phrase("--shard"),
                                              {1, static_cast<long double>(shard.count)});
  } catch (const InputError&) {
    throw InputError(phrase(
        "--shard: '{}' cannot be used; give I/N, such as 2/8, with I from 1 to N and N at most {}",
        text, kMaxShards));
  }
  return shard;
}

}  // namespace

std::optional<ErrorTarget> requested_target(const Request& request) {
  refuse_without(request.run.target_metric, request.run.target_error);
  refuse_without(request.run.max_paths, request.run.target_error);
  if (!request.run.target_error) return std::nullopt;
  ErrorTarget target{*request.run.target_error, *request.run.target_metric};
  target.max_paths = request.run.max_paths.value_or(target.max_paths);
  return target;
}

RunOptions requested_options(const Request& request) {
  RunOptions options{.checkpoint = *request.run.checkpoint, .network = request.network};
  refuse_without(request.run.checkpoint_interval, request.run.checkpoint);
  options.checkpoint_seconds = request.run.checkpoint_interval.value_or(options.checkpoint_seconds);
  options.on_resume = [&request, path = options.checkpoint](const Resumption& found) {
    note(request, fmt::format("resuming from {}, which holds {} paths", path, found.paths));
    if (found.mixes_rounding) note(request, std::string(kMixedRoundingNote));
  };
  return options;
}

Interruptible::Interruptible(const Request& request, const RunOptions& options)
    : execution(request.execution) {
  if (options.checkpoint.empty() || !request.defer_interrupts) return;
  flag_ = request.defer_interrupts();
  execution.stop = flag_.get();
}

Outcome run_requested(const Request& request, Campaign& campaign,
                      const std::function<Outcome(const CampaignResult&)>& conclude) {
  campaign.target = requested_target(request);
  if (campaign.target) campaign.target = checked_target(campaign.study, *campaign.target);
  const RunOptions options = requested_options(request);
  const std::optional<std::string> share = request.run.shard.get();
  if (!share) {
    const CampaignResult result =
        run_campaign(campaign, Interruptible(request, options).execution, options);
    return conclude(result);
  }
  const Shard shard = parse_shard(*share);
  if (request.output.empty())
    throw InputError(phrase("--shard needs a file; add --output part{}.shard", shard.number));
  const auto saved =
      shared(run_shard(campaign, shard, Interruptible(request, options).execution, options));
  // A shard has one form, whatever the format.
  return {.formats = {{request.format, [=](const Writer& write) { saved->write(write); }}}};
}

}  // namespace firmwatt
