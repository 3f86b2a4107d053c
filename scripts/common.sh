# shellcheck shell=bash
# What the scripts share: the checkout's place, installing packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config fuse3 libfuse3-dev libboost-dev libboost-filesystem-dev libfmt-dev
  libutf8proc-dev libmd-dev libdtl-dev libcli11-dev nlohmann-json3-dev lowdown)
# shellcheck disable=SC2034  # used by the scripts that read this file
unit_packages=(libgtest-dev libgmock-dev librapidcheck-dev)

# Installs those of the named Debian packages that are missing.
need() {
  command -v dpkg-query >/dev/null || return 0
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

# configure FOLDER [CMAKE-ARGUMENT...]: each room is compiled as one unit, which is four times as quick.
configure() {
  local folder=$1
  shift
  need "${build_packages[@]}"
  cmake -S "$root" -B "$folder" -G Ninja -DCMAKE_UNITY_BUILD=ON "$@" >/dev/null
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
