#!/usr/bin/env bash
# Installs the wheel into a clean environment and runs `demo` outside the checkout.
# With --git, installs the committed state by `pip install git+file://…` instead.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

venv=$(mktemp -d)
trap 'rm -rf "$venv"' EXIT
make_venv
cd "$venv"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
if [ "${1:-}" = --git ]; then
    bin/python -m pip install --no-compile "git+file://$root"
else
    bin/python -m pip wheel --no-deps --wheel-dir wheel "$root"
    bin/python -m pip install --no-compile wheel/*.whl
fi
env -u DISPLAY FATIGUE_DESKTOP_HOME=home bin/fatigue-desktop demo --out results
test -s results/report.pdf
