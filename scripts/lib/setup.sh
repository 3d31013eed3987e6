# shellcheck shell=bash
# Shared by the scripts: installing what is missing, and building. Leaves the caller at the top
# of the source tree.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

build_packages=(
  catch2 cmake ftdi-eeprom g++ libcli11-dev libcpp-httplib-dev libeigen3-dev libfmt-dev
  libftdi1-dev libhwy-dev libjs-dygraphs libsystemc-dev libtomlplusplus-dev libusb-1.0-0-dev
  ninja-build nlohmann-json3-dev pkgconf python3 verilator zlib1g-dev
)

# Installs those of these Debian packages that are missing. Elsewhere it can only name them.
need_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This needs your system's equivalents of these Debian 12 packages: $*" >&2
    return
  fi
  local missing=() as_root=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}; apt's output goes to build/apt.log" >&2
  mkdir -p build
  # Scripts may run side by side, and apt does not wait its turn.
  local apt=(flock scripts "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  { "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "${missing[@]}"; } \
    >>build/apt.log 2>&1 && return
  tail -n 20 build/apt.log >&2
  echo "apt-get could not install them." >&2
  exit 1
}

# need_venv FOLDER REQUIREMENTS...: makes a virtual environment, and again whenever those files change.
need_venv() {
  local folder=$1 python=python3
  shift
  ! cmp -s <(cat "$@") "$folder/requirements.txt" || return 0
  need_packages python3 python3-venv
  [[ ! -x /usr/bin/python3 ]] || python=/usr/bin/python3 # the one that those packages are for
  "$python" -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "${@/#/--requirement=}" >&2
  cat "$@" >"$folder/requirements.txt"
}

# Makes build/venv for the Python package and its tests, and has later builds include them.
cmake_options=()
need_python() {
  need_packages python3-dev
  need_venv build/venv scripts/lib/test-requirements.txt
  cmake_options=(-DMBRX_PYTHON=ON "-DPython_EXECUTABLE=$PWD/build/venv/bin/python")
}

# Compiler warnings are errors in CI only, so that a newer compiler cannot stop a user's build.
configure() {
  need_packages "${build_packages[@]}"
  local options=("${cmake_options[@]}")
  [[ ${CI:-} != true ]] || options+=(-DMBRX_WERROR=ON)
  [[ -f build/CMakeCache.txt ]] || options+=(-G Ninja)
  cmake -S . -B build --log-level=WARNING "${options[@]}" >&2
}

# build TARGET...
build() {
  configure
  cmake --build build --parallel "$(nproc)" --target "$@" >&2
}

# The files of the source tree with these endings.
sources() {
  local ending
  for ending in "$@"; do
    find cmodel examples host rtl scripts sim tests -type f -name "*.$ending"
  done | sort
}
