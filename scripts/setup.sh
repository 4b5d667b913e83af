# shellcheck shell=bash
# Sourced by the other scripts: `root`, the package lists, and the functions that they share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  cmake g++ make ninja-build libboost-math-dev libcli11-dev libeigen3-dev libfast-float-dev
  libfmt-dev libhowardhinnant-date-dev libhwy-dev libtbb-dev libtomlplusplus-dev nlohmann-json3-dev
  libarchive-dev libbz2-dev libexpat1-dev liblzma-dev libzstd-dev nettle-dev tzdata zlib1g-dev
)
# shellcheck disable=SC2034  # Read by the scripts that source this file.
test_packages=(
  "${build_packages[@]}" libbenchmark-dev libgmock-dev libgtest-dev libpcg-cpp-dev librapidcheck-dev
)
# Before version 22, clang-tidy also searches the libraries' headers, and takes three times as long.
# shellcheck disable=SC2034
lint_packages=(
  "${test_packages[@]}" clang clang-format clang-tidy-22 git libomp-dev libopenmpi-dev python3-dev
  python3-venv shellcheck
)
# shellcheck disable=SC2034
all_test_packages=(
  "${test_packages[@]}" chromium libopenmpi-dev openmpi-bin python3-dev python3-venv valgrind
)

# The cores that this script may use. Unlike getconf, nproc respects taskset and cpusets, but it
# would also take OpenMP's settings for a count of cores.
cores() {
  env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# Ninja keeps the cores busier than Make does. A build folder that exists keeps its generator.
if is_debian_12 || command -v ninja >/dev/null; then
  export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
fi

# Reads a command's output, and shows one line that starts with $1, unless the command is over within
# two seconds. On a terminal the line counts the seconds and the build's steps.
show_progress() {
  local start=$SECONDS line step='' shown=''
  while read -r -t 1 line || (($? > 128)); do
    [[ $line =~ ^\[\ *([1-9][0-9]*(/[0-9]+|%))\] ]] && step=", ${BASH_REMATCH[1]} done"
    ((SECONDS - start > 2)) || continue
    if [[ -t 2 ]]; then
      printf '\r%s: %d s%s\e[K' "$1" $((SECONDS - start)) "$step"
    elif [[ -z $shown ]]; then
      printf '%s: ' "$1"
    fi
    shown=yes
  done
  [[ -n $shown ]] || return 0
  if [[ -t 2 ]]; then printf '\r%s: \e[K' "$1"; fi
  echo "$((SECONDS - start)) s"
} >&2

# with_progress LABEL COMMAND... Shows a progress line, and the command's output only if it fails.
with_progress() (
  set -o pipefail
  log=$(mktemp)
  trap 'rm -f "$log"' EXIT
  "${@:2}" 2>&1 | tee "$log" | show_progress "$1" && exit
  cat "$log" >&2
  exit 1
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

install_packages() {
  as_root apt-get update &&
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y --no-install-recommends "$@" </dev/null
}

# On Debian 12, installs whichever of the packages are missing. Elsewhere CMake names the missing
# libraries, so only the tools that it needs itself are looked for.
need_packages() {
  local name missing=()
  if ! is_debian_12; then
    for name in cmake "${CXX:-c++}"; do
      command -v "$name" >/dev/null || missing+=("$name")
    done
    ((${#missing[@]} == 0)) && return
    echo "Missing: ${missing[*]}. Install your system's equivalents of: $*" >&2
    return 1
  fi
  for name in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) == installed* ]] ||
      missing+=("$name")
  done
  ((${#missing[@]} == 0)) && return
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Missing packages: ${missing[*]}" >&2
  # If sudo asks for a password, it does so before the progress line starts.
  as_root true
  with_progress "Installing them with apt-get" install_packages "${missing[@]}"
}

# need_venv FOLDER [ARGUMENTS FOR pip install] <REQUIREMENTS. Installs again when either changes.
need_venv() {
  local venv=$root/$1 requirements
  requirements=$(echo "# ${*:2}" && cat)
  [[ -f $venv/installed.txt && $(<"$venv/installed.txt") == "$requirements" ]] && return
  echo "Installing packages from PyPI in $1." >&2
  python3 -m venv "$venv"
  echo "$requirements" >"$venv/wanted.txt"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$venv/wanted.txt" \
    "${@:2}" >&2
  mv "$venv/wanted.txt" "$venv/installed.txt"
}

# build PRESET [OPTIONS FOR cmake --build]. Standard output stays free for results.
build() (
  cd "$root" || exit
  cmake --preset "$1" --log-level=WARNING >/dev/null &&
    cmake --build --preset "$@" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(cores)}" >&2
)
