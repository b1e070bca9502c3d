# shellcheck shell=bash
# The set-up that the other scripts share. Sourcing it enters the repository's root; `need TOOL...` installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
target_dir=${CARGO_TARGET_DIR:-$PWD/target}
[ -d "$HOME/.cargo/bin" ] && PATH=$PATH:$HOME/.cargo/bin

die() {
  printf '%s\n' "$@" >&2
  exit 1
}

has_command() {
  command -v "$1" >/dev/null
}

any_exists() {
  local path
  for path in "$@"; do [ -e "$path" ] && return; done
  return 1
}

has() {
  case $1 in
    compiler) has_command c++ && has_command make ;;
    libclang)
      # Not libclang-cpp, which comes with other packages and lacks the C interface.
      [ -n "${LIBCLANG_PATH:-}" ] || any_exists /usr/lib/llvm-*/lib/libclang{,-[0-9]*}.so* /usr/lib{,64}/libclang.so* \
        /Library/Developer/CommandLineTools/usr/lib/libclang.dylib /Applications/Xcode.app \
        {/opt/homebrew,/usr/local,/home/linuxbrew/.linuxbrew}/opt/llvm/lib/libclang.*
      ;;
    postgresql)
      [ -n "${FLEETFIT_POSTGRES_BIN:-}" ] || has_command initdb || any_exists /usr/{lib/postgresql/,pgsql-}*/bin/initdb \
        {/opt/homebrew,/usr/local,/home/linuxbrew/.linuxbrew}/opt/postgresql*/bin/initdb /Applications/Postgres.app
      ;;
    chromium)
      [ -n "${CHROMIUM:-}" ] || has_command chromium || has_command chromium-browser || has_command google-chrome ||
        any_exists /Applications/{Chromium,"Google Chrome"}.app
      ;;
    pgbouncer | haproxy) has_command "$1" || any_exists "/usr/sbin/$1" ;;
    venv) python3 -c 'import ensurepip, venv' 2>/dev/null ;;
    *) has_command "$1" ;;
  esac
}

package_for() {
  case $1:$2 in
    apt:compiler) echo build-essential ;;
    apt:libclang) echo libclang-dev ;;
    apt:venv) echo python3-venv ;;
    apt:dpkg-shlibdeps) echo dpkg-dev ;;
    brew:compiler) echo gcc ;;
    brew:libclang) echo llvm ;;
    brew:postgresql) echo postgresql@17 ;;
    brew:npm) echo node ;;
    brew:venv) echo python ;;
    *) echo "$2" ;;
  esac
}

install_tools() {
  local manager=$1 tool packages=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for tool in "${@:2}"; do packages+=("$(package_for "$manager" "$tool")"); done
  echo "Installing ${packages[*]}" >&2
  if [ "$manager" = brew ]; then
    brew install "${packages[@]}"
    return
  fi
  if [ "$(id -u)" != 0 ]; then
    has_command sudo || die "As root, run: apt-get install ${packages[*]}" "Then run this again."
    as_root=(sudo "${as_root[@]}")
  fi
  # One broken source fails the update, though the others may have all that is needed.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" apt-get install -qq --yes --no-install-recommends "${packages[@]}"
}

need() {
  local tool missing=()
  for tool in "$@"; do has "$tool" || missing+=("$tool"); done
  if [ ${#missing[@]} = 0 ]; then
    return
  elif has_command apt-get; then
    install_tools apt "${missing[@]}"
  elif has_command brew; then
    install_tools brew "${missing[@]}"
  else
    die "Install these with your system's package manager, then run this again: ${missing[*]}"
  fi
}

need_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\).*/\1/p' Cargo.toml)
  has_command cargo || die "fleetfit is built with Rust 1.$wanted or later. Get it from https://rustup.rs, then run this again."
  found=$(rustc --version | cut -d. -f2)
  [ "$found" -ge "$wanted" ] ||
    die "fleetfit needs Rust 1.$wanted or later, and this is 1.$found. Run \`rustup update\`, or see https://rustup.rs."
}

need_build_tools() {
  need_rust
  need compiler cmake libclang "$@"
  # The HiGHS solver takes minutes to compile, and cargo compiles it once for each profile. ccache makes that once in all.
  if has_command apt-get || has_command brew; then (need ccache) || true; fi
  if has_command ccache; then
    export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_NOHASHDIR=1
    export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$(dirname "$target_dir")}
  fi
}

need_node_modules() {
  need npm
  [ "$(node -p 'process.versions.node.split(".")[0]')" -ge 20 ] ||
    die "This needs Node.js 20 or later, and this is $(node --version). See https://nodejs.org."
  [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --no-audit --no-fund
}

# Installs Python packages into an environment under target/, and puts their commands on the PATH.
need_python_packages() {
  need venv
  [ -x "$target_dir/venv/bin/pip" ] || python3 -m venv "$target_dir/venv"
  "$target_dir/venv/bin/pip" install --quiet "$@"
  PATH=$target_dir/venv/bin:$PATH
}
