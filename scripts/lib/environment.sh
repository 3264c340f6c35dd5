# shellcheck shell=bash
# Sourced by the scripts: makes their Python environments on first use.
# Everything lands in the user's cache folder; delete it to start afresh.

set -euo pipefail
unset CDPATH PYTHONHOME VIRTUAL_ENV

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/mbus
uv_version=0.13.15
python_versions='>=3.14.2,<3.15'

# Without bytecode every start is several times slower: where it is unwanted beside the
# source, as in many containers, keep it in the cache.
if [[ -n ${PYTHONDONTWRITEBYTECODE:-} ]]; then
  unset PYTHONDONTWRITEBYTECODE
  export PYTHONPYCACHEPREFIX=$cache/bytecode
fi

fail() {
  echo "error: $*" >&2
  exit 1
}

# Wait for other scripts' set-up. The lock lasts until the calling subshell ends.
lock_cache() {
  mkdir -p "$cache"
  exec 9>"$cache/lock"
  if command -v flock >/dev/null; then
    flock 9
  else # macOS
    python3 -c 'import fcntl; fcntl.flock(9, fcntl.LOCK_EX)'
  fi
}

# Set $uv to an installed uv, or else to a private one.
find_uv() {
  uv=$(command -v uv) && return
  local folder=$cache/uv-$uv_version
  uv=$folder/bin/uv
  [[ -x $uv ]] && return
  echo "Installing uv in $folder"
  rm -rf "$folder" "$folder.part"
  PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --disable-pip-version-check \
    --target "$folder.part" "uv==$uv_version" ||
    fail "could not install uv with pip. Check the network, or install uv or python3-pip yourself."
  mv "$folder.part" "$folder"
}

installed_python() {
  "$uv" python find --system --no-project "$python_versions" 2>/dev/null
}

# Set $base_python to an installed Python 3.14, else one that uv downloads, else Debian's.
find_python() {
  base_python=$(installed_python) && return
  local debian=$cache/python-debian
  base_python=$debian/usr/bin/python3.14
  [[ -e $debian/ready ]] && return
  echo "Downloading Python 3.14"
  if UV_HTTP_RETRIES=1 "$uv" python install --no-bin "$python_versions" 2>/dev/null; then
    base_python=$(installed_python)
    return
  fi
  echo "uv could not download it: unpacking Debian's in $debian"
  "$root/scripts/lib/debian-python" "$debian" ||
    fail "found no Python $python_versions and could not get one. Install it and try again."
}

make_environment() (
  local folder=$1 requirements=$2
  lock_cache
  is_ready "$folder" && exit
  find_uv
  find_python
  echo "Installing $(basename "$requirements") in $folder"
  rm -rf "$folder"
  "$uv" venv --quiet --no-project --python "$base_python" "$folder"
  "$uv" pip sync --quiet --python "$folder/bin/python" "$requirements"
  touch "$folder/ready" # Last, so that an interrupted set-up is begun again.
)

is_ready() {
  [[ -e $1/ready && -x $1/bin/python ]]
}

# Set $python to the interpreter of the environment for requirements_$1.txt.
use_environment() {
  local requirements=$root/requirements_$1.txt checksum folder
  # Named by its content: changed requirements get a new environment, and a
  # program that is still running keeps its old one.
  checksum=$(cksum <"$requirements")
  folder=$cache/$1-${checksum%% *}
  if ! is_ready "$folder"; then
    make_environment "$folder" "$requirements" >&2 </dev/null
  fi
  python=$folder/bin/python
}

# Become `python -m MODULE ARGUMENT...` in an environment, staying in the caller's folder.
run_module() {
  use_environment "$1"
  shift
  PYTHONPATH=$root exec "$python" -P -m "$@"
}
