# shellcheck shell=bash
# What the scripts share: the checkout's place, installing packages, building, and timing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config fuse3 libfuse3-dev libboost-dev libboost-filesystem-dev libfmt-dev
  libutf8proc-dev libmd-dev libpng-dev libcli11-dev nlohmann-json3-dev libsqlite3-dev libzstd-dev
  libxxhash-dev lowdown)
# shellcheck disable=SC2034  # used by the scripts that read this file
unit_packages=(libgtest-dev libgmock-dev librapidcheck-dev)

has_header() { printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$1" | "${CXX:-c++}" -E -x c++ - &>/dev/null; }

# Prints what a system lacks of a Debian package that the build needs, in words that do not depend on Debian.
lack_of() {
  program() { command -v "$1" >/dev/null || echo "the program $1"; }
  # Without the tool that looks, nothing is known of a library.
  module() { ! command -v pkg-config >/dev/null || pkg-config --exists "$1" || echo "the library $1, with its headers"; }
  header() { ! command -v "${CXX:-c++}" >/dev/null || has_header "$2" || echo "the library $1, with its header $2"; }
  case $1 in
    g++) program "${CXX:-c++}" ;;
    cmake | pkg-config | lowdown) program "$1" ;;
    ninja-build) program ninja ;;
    fuse3) program fusermount3 ;;
    libfuse3-dev) module 'fuse3 >= 3.14' ;;
    libutf8proc-dev | libmd-dev) module "${1%-dev}" ;;
    libboost-dev) header Boost boost/crc.hpp ;;
    libboost-filesystem-dev) header Boost.Filesystem boost/filesystem.hpp ;;
    libpng-dev) header libpng png.h ;;
    libfmt-dev) header fmt fmt/format.h ;;
    libcli11-dev) header CLI11 CLI/App.hpp ;;
    nlohmann-json3-dev) header 'JSON for Modern C++' nlohmann/json.hpp ;;
    libsqlite3-dev) header SQLite sqlite3.h ;;
    libzstd-dev) header zstd zstd.h ;;
    libxxhash-dev) header xxHash xxhash.h ;;
    libgtest-dev) header GoogleTest gtest/gtest.h ;;
    libgmock-dev) header GoogleMock gmock/gmock.h ;;
    librapidcheck-dev) header RapidCheck rapidcheck.h ;;
  esac
}

name_missing() {
  local package lack lacks=()
  for package in "$@"; do
    lack=$(lack_of "$package")
    [[ -z $lack ]] || lacks+=("$lack (Debian calls it $package)")
  done
  ((${#lacks[@]})) || return 0
  echo "This system has no apt. Install these with its own package manager, and then try again:" >&2
  printf '  %s\n' "${lacks[@]}" >&2
  return 1
}

# Installs those of the named Debian packages that are missing. Without apt, it names what the build lacks.
need() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    name_missing "$@"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get -qq update >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# fusermount3 cannot unmount without this link, which a system that has never booted lacks.
if ((EUID == 0)) && [[ ! -e /etc/mtab && ! -L /etc/mtab ]]; then ln -s ../proc/self/mounts /etc/mtab || true; fi

# With these, a checkout in another folder finds the same objects in ccache.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1

# configure FOLDER [CMAKE-ARGUMENT...]: with ccache, if that is installed.
configure() {
  local folder=$1 launcher
  shift
  need "${build_packages[@]}"
  launcher=$(command -v ccache) || true
  cmake -S "$root" -B "$folder" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" "$@" >/dev/null
}

# build FOLDER [TARGET...]: silent if there is nothing to do, and never on standard output.
build() {
  local folder=$1
  shift
  ninja -C "$folder" -j "$(nproc)" "$@" | sed -u '/^ninja: \(Entering\|no work\)/d; /Re-checking globbed/d' >&2
}

# Builds build/relicfs, optimised.
build_program() {
  [[ -f $root/build/build.ninja ]] || configure "$root/build"
  build "$root/build" relicfs manual
}

# timed NAME COMMAND...: runs it and prints how long it took, also to the file that RELICFS_TIMES names.
timed() {
  local start=$SECONDS
  "${@:2}"
  printf '%5d s  %s\n' $((SECONDS - start)) "$1" | tee -a "${RELICFS_TIMES:-/dev/null}"
}
