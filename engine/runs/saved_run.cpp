#include "engine/runs/saved_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <limits>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "engine/runs/job.hpp"
#include "engine/scheduling/target.hpp"
#include "firmwatt/version.hpp"
#include "kernels/identity.hpp"

namespace firmwatt {
namespace {

/// As in PNG, the odd bytes show whether a transfer treated the file as text.
constexpr std::string_view kSignature =
    "\x89"
    "firmwatt\r\n\x1A\n";
constexpr std::size_t kChecksumBytes = 4;

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
constexpr bool kPortableHasFma = true;
#else
constexpr bool kPortableHasFma = false;
#endif

/// Files of release 0.1.0 lack this part of the identity.
constexpr const char* kRoundingKey = "f32_rounding";

/// Files are read and written in pieces of about this size.
constexpr std::size_t kSavedPieceBytes = 1 << 16;

/// What a saved run says of one case's parameters.
struct CaseStatement {
  std::string refusal;  ///< Why the case has no parameters; mostly empty.
  Fields changes;       ///< Where its parameters differ from the run's base.

  static CaseStatement read(ByteReader& in) { return {std::string(in.text()), read_fields(in)}; }

  static CaseStatement of(const SavedRun& saved, std::uint64_t index) {
    const std::string bytes = saved.statements.get(index);
    ByteReader in(bytes);
    return read(in);
  }

  [[nodiscard]] std::string encoded() const {
    ByteWriter out;
    out.text(refusal);
    write_fields(changes, out);
    return std::move(out.bytes);
  }
};

/// The part of a file that has been read but not yet parsed. It keeps back the last bytes that it
/// has seen, which at the end of the file are the checksum of all the others.
class SavedWindow {
 public:
  explicit SavedWindow(const std::function<std::string()>& next) : next_(&next) { widen(); }

  /// Moves past the signature. True too for a file that ends within it, which the checksum refuses.
  bool skip_signature() {
    const bool matches = kSignature.starts_with(bytes_.substr(0, kSignature.size()));
    start_ = std::min(kSignature.size(), end_);
    return matches;
  }

  /// Runs `read` on the next bytes, and again on more of them if it finds too few.
  template <typename Read>
  void parse(const Read& read) {
    while (true) {
      ByteReader in(std::string_view(bytes_).substr(start_, end_ - start_));
      try {
        read(in);
        start_ = end_ - in.rest().size();
        return;
      } catch (const MalformedBytes&) {
        if (!widen()) throw;
      }
    }
  }

  bool at_end() { return start_ == end_ && !widen(); }

  /// Skips whatever is left, and throws InputError unless the checksum is right.
  void check_sum() {
    while (!at_end()) start_ = end_;
    if (summed_ > kSignature.size() &&
        ByteReader(std::string_view(bytes_).substr(end_)).fixed(kChecksumBytes) == crc_.checksum())
      return;
    throw InputError(
        "its checksum is wrong, so it was cut short or altered; restore a copy, or delete it and "
        "run again");
  }

 private:
  /// At least doubles the window, if the file is that long. False if nothing was left to read.
  bool widen() {
    bytes_.erase(0, start_);
    const std::size_t old_end = end_ - std::exchange(start_, 0);
    const std::size_t wanted = 2 * bytes_.size() + kSavedPieceBytes;
    while (!ended_ && bytes_.size() < wanted) {
      const std::string piece = (*next_)();
      ended_ = piece.empty();
      bytes_ += piece;
    }
    end_ = bytes_.size() - std::min(bytes_.size(), kChecksumBytes);
    crc_.process_bytes(bytes_.data() + old_end, end_ - old_end);
    summed_ += end_ - old_end;
    return end_ > old_end;
  }

  const std::function<std::string()>* next_;
  bool ended_ = false;
  std::string bytes_;
  std::size_t start_ = 0;  ///< Of the bytes that are not yet parsed.
  std::size_t end_ = 0;    ///< Of the bytes that cannot be the checksum.
  boost::crc_32_type crc_;
  std::uint64_t summed_ = 0;
};

/// Text that will be shown, so it must not drive a terminal.
std::string label(std::string_view text) {
  ByteReader::require(std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }));
  return std::string(text);
}

StudyRef saved_study(const std::string& name) {
  if (const StudyDescription* study = study_named(name)) return *study;
  if (name.starts_with(kEvaluatorPrefix)) return kPaths;
  throw InputError(fmt::format("this release has no study '{}'; use a newer firmwatt", name));
}

/// All that comes between the signature and the number of cases.
SavedRun read_heading(ByteReader& in) {
  if (const std::uint64_t format = in.number(); format != kSavedRunFormat) {
    throw InputError(
        fmt::format("it has format {}, and this release reads {}; use a newer firmwatt", format,
                    kSavedRunFormat));
  }
  SavedRun saved;
  saved.release = label(in.text());
  for (const auto& [name, value] : read_fields(in)) saved.identity[label(name)] = label(value);
  saved.study_name = label(in.text());
  saved.study = saved_study(saved.study_name);
  saved.description = in.text();
  if (in.flag()) {
    saved.target = {in.real(), label(in.text()), in.number(kMaxPaths)};
    ByteReader::require(saved.target->error > 0 && std::isfinite(saved.target->error));
  }
  saved.shard.count = in.number(kMaxShards);
  saved.shard.number = in.number(saved.shard.count);
  saved.finished = in.flag();
  saved.run = {static_cast<Isa>(in.number(static_cast<int>(Isa::kPortable))),
               static_cast<Backend>(in.number(static_cast<int>(Backend::kTbb))),
               in.number(UINT32_MAX), in.real()};
  saved.base = read_fields(in);
  return saved;
}

SavedRun read_body(SavedWindow& window) {
  SavedRun saved;
  std::uint64_t size = 0;
  window.parse([&](ByteReader& in) {
    saved = read_heading(in);
    size = in.number();
  });
  // Parameters that cannot be read are a fault of the file, not of a case.
  with_fields({}, saved.base);
  for (std::uint64_t index = 0; index < size; ++index) {
    CaseStatement statement;
    window.parse([&](ByteReader& in) {
      statement = CaseStatement::read(in);
      saved.tallied.put(index, std::string(in.text()));
    });
    with_fields({}, statement.changes);
    saved.statements.put(index, statement.encoded());
  }
  ByteReader::require(window.at_end() && saved.shard.number > 0 && saved.run.seconds >= 0 &&
                      saved.run.seconds < 1e18 && (size == 1 || !saved.description.empty()));
  return saved;
}

/// A site model's refits follow its own numbers, and release 0.2.0 made none.
bool differ_in_refits_alone(std::span<const double> first, std::span<const double> second) {
  const std::size_t common = std::min(first.size(), second.size());
  return common > 0 && std::ranges::equal(first.first(common), second.first(common));
}

std::string case_difference(const SavedRun& found, const SavedRun& wanted, std::uint64_t index,
                            bool extending) {
  const bool refused = !CaseStatement::of(found, index).refusal.empty();
  if (refused != !CaseStatement::of(wanted, index).refusal.empty()) return "other parameters";
  if (refused) return "";
  const Parameters had = found.parameters(index);
  const Parameters asked = wanted.parameters(index);
  const Fields old_fields = fields_of(found.study, had);
  for (const auto& [name, value] : fields_of(found.study, asked)) {
    // The unit is only a label, which files of release 0.1.0 lack.
    if (name == "power_unit") continue;
    // Refits are run last. Only shards that both have some must agree on them.
    if (is_refit_setting(name) &&
        (extending || had.refit_names.empty() || asked.refit_names.empty()))
      continue;
    if (name == "site_model" && differ_in_refits_alone(had.site_model, asked.site_model)) continue;
    if (value == old_fields.at(name) || (name == "paths" && extending && asked.paths > had.paths))
      continue;
    const std::string flag = spelt(name == "paths" && found.target ? "max_paths" : name);
    // A parameter that was not given has no bytes, and a list has no text.
    const std::string before = old_fields.at(name).empty() ? "none" : text_of(had, name);
    const std::string now = value.empty() ? "none" : text_of(asked, name);
    if (before.empty() || now.empty()) return "other values of " + flag;
    return fmt::format("{} {}, not {}", flag, before, now);
  }
  return "";
}

std::string target_difference(const std::optional<ErrorTarget>& found,
                              const std::optional<ErrorTarget>& wanted, bool extending) {
  if (!found) return wanted ? phrase("a fixed number of --paths, not a --target-error") : "";
  if (!wanted) return phrase("--target-error {}, not a fixed number of --paths", found->error);
  if (found->metric != wanted->metric)
    return phrase("--target-metric {}, not {}", found->metric, wanted->metric);
  if (extending ? wanted->error <= found->error : wanted->error == found->error) return "";
  return phrase("--target-error {}, not {}", found->error, wanted->error);
}

}  // namespace

Identity identity_of(Isa isa) {
  return {{"stream", std::string(kernels::kStreamIdentity)},
          {"arithmetic", std::string(kernels::kArithmeticIdentity)},
          {kRoundingKey, std::string(kernels::kSingleRounding)},
          {"fma", resolve_isa(isa) != Isa::kPortable || kPortableHasFma ? "yes" : "no"},
          {"block_paths", std::to_string(kBlockPaths)},
          // The tables are computed in long double, whose width differs between CPUs.
          {"table_bits", std::to_string(std::numeric_limits<long double>::digits)}};
}

std::string identity_difference(const Identity& found, const Identity& wanted) {
  const auto value = [](const Identity& identity, const std::string& name) {
    return identity.contains(name) ? identity.at(name) : "none";
  };
  for (const Identity* names : {&wanted, &found}) {
    for (const auto& [name, ignored] : *names) {
      if (name != kRoundingKey && value(found, name) != value(wanted, name))
        return fmt::format("{} '{}', not '{}'", name, value(found, name), value(wanted, name));
    }
  }
  return "";
}

bool mixes_rounding(SavedRun& run, const Identity& other) {
  const auto rounding = [](const Identity& identity) {
    return identity.contains(kRoundingKey) ? identity.at(kRoundingKey) : "1";
  };
  if (rounding(run.identity) == rounding(other) && rounding(other) != "mixed") return false;
  const std::string single = fields_of(run.study, {.precision = Precision::kF32}).at("precision");
  for (std::uint64_t index = 0; index < run.size(); ++index) {
    Fields fields = CaseStatement::of(run, index).changes;
    if (fields.try_emplace("precision", run.base["precision"]).first->second != single) continue;
    run.identity[kRoundingKey] = "mixed";
    return true;
  }
  return false;
}

SavedRun SavedRun::start(const Campaign& campaign, Shard shard, Isa isa) {
  SavedRun saved{.release = version(),
                 .identity = identity_of(isa),
                 .study = campaign.study,
                 .study_name = campaign.study->name,
                 .description = campaign.description,
                 .target = campaign.target,
                 .shard = shard,
                 .statements = Spool(campaign.size),
                 .tallied = Spool(campaign.size)};
  for (std::uint64_t index = 0; index < campaign.size; ++index) {
    CaseStatement statement;
    try {
      Fields fields = fields_of(campaign.study, case_parameters(campaign, index));
      if (saved.base.empty()) saved.base = fields;
      std::erase_if(fields,
                    [&](const auto& field) { return saved.base[field.first] == field.second; });
      statement.changes = std::move(fields);
    } catch (const InputError& error) {
      statement.refusal = error.what();
    }
    saved.statements.put(index, statement.encoded());
  }
  return saved;
}

void SavedRun::write(const std::function<void(std::string_view)>& use) const {
  ByteWriter out{std::string(kSignature)};
  out.number(kSavedRunFormat);
  out.text(release);
  write_fields(identity, out);
  out.text(study_name);
  out.text(description);
  out.flag(target.has_value());
  if (target) {
    out.real(target->error);
    out.text(target->metric);
    out.number(target->max_paths);
  }
  out.number(shard.count);
  out.number(shard.number);
  out.flag(finished);
  out.number(static_cast<std::uint64_t>(run.isa));
  out.number(static_cast<std::uint64_t>(run.backend));
  out.number(run.threads);
  out.real(run.seconds);
  write_fields(base, out);
  out.number(size());
  boost::crc_32_type crc;
  for (std::size_t index = 0; index < size(); ++index) {
    out.bytes += statements.get(index);
    out.text(tallied.get(index));
    if (out.bytes.size() < kSavedPieceBytes) continue;
    crc.process_bytes(out.bytes.data(), out.bytes.size());
    use(out.bytes);
    out.bytes.clear();
  }
  crc.process_bytes(out.bytes.data(), out.bytes.size());
  out.fixed(crc.checksum(), kChecksumBytes);
  use(out.bytes);
}

SavedRun SavedRun::read(const std::function<std::string()>& next, const std::string& name) {
  try {
    SavedWindow window(next);
    // Another kind of file may be endless, so its first bytes must be enough.
    if (!window.skip_signature()) {
      throw InputError(
          "it is not a firmwatt checkpoint or shard; if it was one, copy it again as a binary "
          "file");
    }
    SavedRun saved;
    try {
      saved = read_body(window);
    } catch (const InputError&) {
      // Damage is the likelier cause of whatever else seems wrong.
      window.check_sum();
      throw;
    }
    window.check_sum();
    return saved;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

SavedRun SavedRun::load(const std::string& path) {
  const std::unique_ptr<std::FILE, void (*)(std::FILE*)> file(
      std::fopen(path.c_str(), "rb"), [](std::FILE* open) { std::fclose(open); });
  int error = file ? 0 : errno;
  const auto next = [&] {
    std::string piece(error == 0 ? kSavedPieceBytes : 0, '\0');
    if (error != 0) return piece;
    piece.resize(std::fread(piece.data(), 1, piece.size(), file.get()));
    if (std::ferror(file.get()) != 0) error = errno;
    return piece;
  };
  try {
    return read(next, path);
  } catch (const InputError&) {
    if (error == 0) throw;
    throw InputError(fmt::format("cannot read '{}': {}", path, std::strerror(error)));
  }
}

void SavedRun::add_tallies(const SavedRun& other) {
  for (std::size_t index = 0; index < size(); ++index) {
    std::string bytes = other.tallied.get(index);
    if (bytes.empty()) continue;
    if (const std::string own = tallied.get(index); !own.empty()) {
      Tallied sum = Tallied::decode(own);
      sum.merge(Tallied::decode(bytes), may_differ_by_release(study, parameters(index)));
      bytes = sum.encoded();
    }
    tallied.put(index, std::move(bytes));
  }
}

Parameters SavedRun::parameters(std::uint64_t index) const {
  const CaseStatement statement = CaseStatement::of(*this, index);
  if (!statement.refusal.empty()) throw InputError(statement.refusal);
  return with_fields(with_fields({}, base), statement.changes);
}

std::uint64_t SavedRun::paths_done() const {
  std::uint64_t paths = 0;
  for (std::size_t index = 0; index < size(); ++index)
    paths += Tallied::decode(tallied.get(index)).paths();
  return paths;
}

std::string campaign_difference(const SavedRun& found, const SavedRun& wanted, bool extending) {
  const std::string study = wanted.study_name.substr(0, wanted.study_name.rfind(kDigestMark));
  if (found.study_name != wanted.study_name && found.study_name != study) {
    if (found.study_name.starts_with(study + std::string(kDigestMark)))
      return "the figures of another function, or of other values that it uses";
    return fmt::format("the study {}, not {}", found.study_name, study);
  }
  const bool compares = found.description.starts_with(kComparisonPrefix);
  if (compares != wanted.description.starts_with(kComparisonPrefix))
    return compares ? "the tallies of compare" : "none of the tallies that compare needs";
  if (found.size() != wanted.size()) {
    return fmt::format("{} case{}, not {}", found.size(), found.size() == 1 ? "" : "s",
                       wanted.size());
  }
  std::string difference = target_difference(found.target, wanted.target, extending);
  const bool same_base = found.base == wanted.base;
  for (std::uint64_t index = 0; index < found.size() && difference.empty(); ++index) {
    if (same_base && found.statements.get(index) == wanted.statements.get(index)) continue;
    difference = case_difference(found, wanted, index, extending);
    if (!difference.empty() && found.size() > 1)
      difference += fmt::format(", in case {}", index + 1);
  }
  return difference;
}

}  // namespace firmwatt
