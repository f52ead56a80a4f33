# shellcheck shell=bash
# Sourced by the other scripts. Each need_* function installs what is missing, and says so first.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${SUNWARD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sunward}
WASM=wasm32-unknown-unknown
# The oldest that Playwright runs on.
NODE_MAJOR=20
export PATH="$CACHE/tools/bin:$ROOT/www/node_modules/.bin:$PATH"
cd "$ROOT" || exit
# By convention any value turns colour off, but Trunk stops at all but "true" and "false".
if [[ -n ${NO_COLOR:-} ]]; then export NO_COLOR=true; else unset NO_COLOR; fi

say() { printf '\n== %s\n' "$*" >&2; }
fail() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null; }

# shellcheck source=scripts/tools.sh
source "$ROOT/scripts/tools.sh"

# apt_install WHAT PACKAGE...
apt_install() {
  local what=$1 sudo=()
  shift
  have apt-get || fail "Please install $what, then run this again."
  [[ $EUID == 0 ]] || sudo=(sudo)
  say "Installing $what with apt-get: $*"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
}

need_rust() {
  have cargo || fail "Please install Rust with rustup, then run this again."
  have cc || apt_install "a C linker" build-essential
}

need_lints() {
  if ! cargo clippy --version >/dev/null 2>&1 || ! cargo fmt --version >/dev/null 2>&1; then
    say "Installing clippy and rustfmt with rustup"
    rustup component add clippy rustfmt
  fi
}

# Sets WASM_ENV, the environment that wasm builds run in; `wasm COMMAND...` applies it.
WASM_ENV=()
wasm() { env ${WASM_ENV[@]+"${WASM_ENV[@]}"} "$@"; }

need_wasm_target() {
  if [[ -z ${SUNWARD_DEBIAN_RUST:-} ]]; then
    [[ -d $(rustc --print sysroot)/lib/rustlib/$WASM ]] && return
    if have rustup && [[ ! -d $CACHE/sysroot ]]; then
      say "Installing Rust's $WASM target with rustup"
      rustup target add "$WASM" && return
    fi
  fi
  need_debian_wasm_target
}

# For machines that reach only package registries: Debian's Rust, with its library built for wasm from source.
need_debian_wasm_target() {
  if ! have wasm-ld-22 || ! dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy >/dev/null 2>&1; then
    apt_install "Debian's Rust, as rustup cannot supply the wasm target" rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  fi
  local bin=$CACHE/debian-rust sysroot tool
  mkdir -p "$bin"
  for tool in cargo rustc cargo-clippy clippy-driver; do ln -sf "/usr/bin/$tool" "$bin/$tool"; done
  sysroot=$CACHE/sysroot/$(/usr/bin/rustc --version | cut -d' ' -f2)
  if [[ ! -d $sysroot ]]; then
    say "Building Rust's library for $WASM in $sysroot"
    local work lib
    work=$(mktemp -d)
    lib=$work/sysroot/lib/rustlib/$WASM/lib
    "$bin/cargo" init --quiet --lib --vcs none --name empty "$work"
    PATH="$bin:$PATH" RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      cargo build --manifest-path "$work/Cargo.toml" --target-dir "$work/target" --release --target "$WASM" \
      -Zbuild-std=std,panic_abort
    mkdir -p "$lib" "$CACHE/sysroot"
    cp "$work/target/$WASM/release/deps"/*.{rlib,rmeta} "$lib"
    rm "$lib"/libempty-*
    mv "$work/sysroot" "$sysroot"
    rm -r "$work"
  fi
  # Cargo adds these flags to those in .cargo/config.toml. Its own target folder keeps the two compilers apart.
  WASM_ENV=(
    "PATH=$bin:$PATH"
    "CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$ROOT/target}/debian"
    "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=--sysroot=$sysroot"
    "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22"
  )
}

node_is_recent() { have npm && node -e "process.exit(parseInt(process.versions.node) >= $NODE_MAJOR ? 0 : 1)" 2>/dev/null; }

need_node() {
  node_is_recent && return
  # Some distributions still package an older one, which is not worth installing.
  local packaged
  packaged=$(apt-cache policy nodejs 2>/dev/null | sed -n 's/ *Candidate: \([0-9]*\)\..*/\1/p') || true
  if ! have npm && ((${packaged:-$NODE_MAJOR} >= NODE_MAJOR)); then
    apt_install "Node.js $NODE_MAJOR or later" nodejs npm
  fi
  node_is_recent || fail "Please install Node.js $NODE_MAJOR or later, with npm, then run this again."
}

# npm_packages FOLDER WHAT
npm_packages() {
  need_node
  if ! cmp -s "$1/package-lock.json" "$1/node_modules/.installed"; then
    say "Installing $2 with npm, in $1/node_modules"
    (cd "$1" && npm ci --no-audit --no-fund)
    cp "$1/package-lock.json" "$1/node_modules/.installed"
  fi
}

need_site_tools() {
  need_rust
  npm_packages www "the map's coastlines and wasm-opt"
  need_wasm_target
  need_trunk
  need_wasm_bindgen
  # Trunk is run offline, and passes that on to cargo.
  wasm cargo fetch --locked
}

need_browser() {
  if [[ -z ${CHROMIUM:-} ]] && ! have chromium && ! have chromium-browser && ! have google-chrome; then
    apt_install "Chromium (or set CHROMIUM to its path)" chromium fonts-dejavu-core
  fi
  if [[ -z ${FIREFOX:-} ]] && ! have firefox && ! have firefox-esr && apt-cache show firefox-esr >/dev/null 2>&1; then
    apt_install "Firefox (or set FIREFOX to its path)" firefox-esr
  fi
  if ! { have WebKitWebDriver && have xvfb-run; } && apt-cache show webkit2gtk-driver >/dev/null 2>&1; then
    apt_install "WebKitGTK's driver, and a screen for it" webkit2gtk-driver xvfb xauth
  fi
  npm_packages e2e "the browser tests' packages"
}

need_python_version() {
  have python3 || apt_install "Python 3.10 or later" python3 python3-venv
  python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
    fail "Please install Python 3.10 or later as python3, then run this again. This is $(python3 --version)."
}

# HiGHS as the peer, and the checkers of the Python scripts.
need_python() {
  if ! cmp -s benches/requirements.txt "$CACHE/python/installed"; then
    need_python_version
    python3 -c 'import ensurepip' 2>/dev/null || apt_install "Python's venv module" python3-venv
    say "Installing HiGHS, jsonschema, ruff and mypy with pip, in $CACHE/python"
    python3 -m venv --clear "$CACHE/python"
    "$CACHE/python/bin/pip" install --quiet --disable-pip-version-check -r benches/requirements.txt
    cp benches/requirements.txt "$CACHE/python/installed"
  fi
  export PATH="$CACHE/python/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
}
