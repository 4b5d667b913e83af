#include "engine/runs/saved_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <limits>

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

std::uint32_t checksum_of(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

/// Text that will be shown, so it must not drive a terminal.
std::string label(std::string_view text) {
  ByteReader::require(std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }));
  return std::string(text);
}

Study read_study(ByteReader& in) {
  const std::string name = label(in.text());
  for (const Study study : {kHedge, kReserve, kAllocate}) {
    if (name == name_of(study)) return study;
  }
  throw InputError(fmt::format("this release has no study '{}'; use a newer firmwatt", name));
}

SavedRun read_body(ByteReader& in) {
  SavedRun saved;
  saved.release = label(in.text());
  for (const auto& [name, value] : read_fields(in)) saved.identity[label(name)] = label(value);
  saved.study = read_study(in);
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
  // Parameters that cannot be read are a fault of the file, not of a case.
  with_fields({}, saved.base);
  for (std::size_t left = in.length(); left > 0; --left) {
    saved.cases.push_back({std::string(in.text()), read_fields(in), std::string(in.text())});
    with_fields({}, saved.cases.back().changes);
  }
  ByteReader::require(in.at_end() && saved.shard.number > 0 && saved.run.seconds >= 0 &&
                      saved.run.seconds < 1e18 &&
                      (saved.cases.size() == 1 || !saved.description.empty()));
  return saved;
}

std::string case_difference(const SavedRun& found, const SavedRun& wanted, std::uint64_t index,
                            bool extending) {
  const bool refused = !found.cases[index].refusal.empty();
  if (refused != !wanted.cases[index].refusal.empty()) return "other parameters";
  if (refused) return "";
  const Parameters had = found.parameters(index);
  const Parameters asked = wanted.parameters(index);
  const Fields old_fields = fields_of(found.study, had);
  for (const auto& [name, value] : fields_of(found.study, asked)) {
    if (value == old_fields.at(name) || (name == "paths" && extending && asked.paths > had.paths))
      continue;
    const std::string flag = flag_of(name == "paths" && found.target ? "max_paths" : name);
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
  if (!found) return wanted ? "a fixed number of --paths, not a --target-error" : "";
  if (!wanted) return fmt::format("--target-error {}, not a fixed number of --paths", found->error);
  if (found->metric != wanted->metric)
    return fmt::format("--target-metric {}, not {}", found->metric, wanted->metric);
  if (extending ? wanted->error <= found->error : wanted->error == found->error) return "";
  return fmt::format("--target-error {}, not {}", found->error, wanted->error);
}

}  // namespace

Identity identity_of(Isa isa) {
  return {{"stream", std::string(kernels::kStreamIdentity)},
          {"arithmetic", std::string(kernels::kArithmeticIdentity)},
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
      if (value(found, name) != value(wanted, name))
        return fmt::format("{} '{}', not '{}'", name, value(found, name), value(wanted, name));
    }
  }
  return "";
}

SavedRun SavedRun::start(const Campaign& campaign, Shard shard, Isa isa) {
  SavedRun saved{version(),
                 identity_of(isa),
                 campaign.study,
                 campaign.description,
                 campaign.target,
                 shard,
                 false,
                 {},
                 {},
                 std::vector<SavedCase>(campaign.size)};
  for (std::uint64_t index = 0; index < campaign.size; ++index) {
    try {
      Fields fields = fields_of(campaign.study, case_parameters(campaign, index));
      if (saved.base.empty()) saved.base = fields;
      std::erase_if(fields,
                    [&](const auto& field) { return saved.base[field.first] == field.second; });
      saved.cases[index].changes = std::move(fields);
    } catch (const InputError& error) {
      saved.cases[index].refusal = error.what();
    }
  }
  return saved;
}

std::string SavedRun::encoded() const {
  ByteWriter out{std::string(kSignature)};
  // Growing by doubling would need three times a large sweep's file.
  std::size_t size = 0;
  for (const SavedCase& saved : cases)
    size += saved.tallied.size() + 32 * (1 + saved.changes.size());
  out.bytes.reserve(size + description.size() + 4096);
  out.number(kSavedRunFormat);
  out.text(release);
  write_fields(identity, out);
  out.text(name_of(study));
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
  out.number(cases.size());
  for (const SavedCase& saved : cases) {
    out.text(saved.refusal);
    write_fields(saved.changes, out);
    out.text(saved.tallied);
  }
  out.fixed(checksum_of(out.bytes), kChecksumBytes);
  return std::move(out.bytes);
}

SavedRun SavedRun::decode(std::string_view bytes, const std::string& name) {
  try {
    if (!kSignature.starts_with(bytes.substr(0, kSignature.size()))) {
      throw InputError(
          "it is not a firmwatt checkpoint or shard; if it was one, copy it again as a binary "
          "file");
    }
    const std::size_t end = bytes.size() - std::min(bytes.size(), kChecksumBytes);
    if (end <= kSignature.size() ||
        ByteReader(bytes.substr(end)).fixed(kChecksumBytes) != checksum_of(bytes.substr(0, end))) {
      throw InputError(
          "its checksum is wrong, so it was cut short or altered; restore a copy, or delete it and "
          "run again");
    }
    ByteReader in(bytes.substr(kSignature.size(), end - kSignature.size()));
    if (const std::uint64_t format = in.number(); format != kSavedRunFormat) {
      throw InputError(
          fmt::format("it has format {}, and this release reads {}; use a newer firmwatt", format,
                      kSavedRunFormat));
    }
    return read_body(in);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

SavedRun SavedRun::load(const std::string& path) {
  const std::unique_ptr<std::FILE, void (*)(std::FILE*)> file(
      std::fopen(path.c_str(), "rb"), [](std::FILE* open) { std::fclose(open); });
  std::string bytes;
  std::string chunk(1 << 16, '\0');
  // Another kind of file may be endless, so its first bytes are enough.
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0 &&
         (bytes.empty() || bytes.starts_with(kSignature)))
    bytes.append(chunk, 0, std::fread(chunk.data(), 1, chunk.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0)
    throw InputError(fmt::format("cannot read '{}': {}", path, std::strerror(errno)));
  return decode(bytes, path);
}

Parameters SavedRun::parameters(std::uint64_t index) const {
  if (!cases[index].refusal.empty()) throw InputError(cases[index].refusal);
  return with_fields(with_fields({}, base), cases[index].changes);
}

std::uint64_t SavedRun::paths_done() const {
  std::uint64_t paths = 0;
  for (const SavedCase& saved : cases) paths += Tallied::decode(saved.tallied).paths();
  return paths;
}

std::string campaign_difference(const SavedRun& found, const SavedRun& wanted, bool extending) {
  if (found.study != wanted.study)
    return fmt::format("the study {}, not {}", name_of(found.study), name_of(wanted.study));
  if (found.cases.size() != wanted.cases.size()) {
    return fmt::format("{} case{}, not {}", found.cases.size(), found.cases.size() == 1 ? "" : "s",
                       wanted.cases.size());
  }
  std::string difference = target_difference(found.target, wanted.target, extending);
  const bool same_base = found.base == wanted.base;
  for (std::uint64_t index = 0; index < found.cases.size() && difference.empty(); ++index) {
    const SavedCase& had = found.cases[index];
    const SavedCase& asked = wanted.cases[index];
    if (same_base && had.changes == asked.changes && had.refusal == asked.refusal) continue;
    difference = case_difference(found, wanted, index, extending);
    if (!difference.empty() && found.cases.size() > 1)
      difference += fmt::format(", in case {}", index + 1);
  }
  return difference;
}

}  // namespace firmwatt
