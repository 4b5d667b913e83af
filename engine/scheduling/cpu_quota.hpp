// The limit on CPU time that Linux's control groups (cgroups) put on a container or a batch job.
// Such a process still sees every core of its host, but threads beyond its quota only wait.
#pragma once

#include <optional>
#include <string>

namespace firmwatt {

/// How many cores' worth of time the process may use, rounded up. It is the least that its cgroup
/// or one above it allows, in version 1 or 2. /proc and the mounts are looked for under `root`.
std::optional<int> cpu_quota(const std::string& root = "");

/// `threads`, or the quota if that is less. The quota is read once.
int within_cpu_quota(int threads);

}  // namespace firmwatt
