#!/bin/sh
# Installs each peer of `deno task compare` into an environment of its own, under bench/peers/.venv.
# A peer that cannot be installed does not stop the others. Usage: setup.sh [PEER...]
# To run, Brian2 needs a C++ compiler, and ANNarchy cmake too.
cd "$(dirname "$0")" || exit 1
[ $# -gt 0 ] || set -- brian2 nest annarchy brainevent
status=0
for peer in "$@"; do
  case "$peer" in
    brian2) packages="brian2==2.9.0 numpy<2.3 setuptools" ;;
    nest) packages="nest-simulator==3.10.0" ;;
    annarchy) packages="ANNarchy==5.0.4.1 scipy" ;;
    brainevent) packages="brainevent==0.2.1 brainpy==2.8.2 brainpy_state==0.1.0 jax==0.10.2 numba" ;;
    *) echo "Unknown peer \"$peer\". Expected brian2, nest, annarchy or brainevent." >&2; exit 2 ;;
  esac
  # shellcheck disable=SC2086
  if "${PYTHON:-python3}" -m venv ".venv/$peer" && ".venv/$peer/bin/pip" install -q $packages; then
    echo "$peer is installed."
  else
    echo "$peer could not be installed, and will be reported as missing." >&2
    status=1
  fi
done
exit $status
