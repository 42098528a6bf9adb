#!/usr/bin/env bash
# Builds and checks all that ships, from a fresh clone of the last commit, and leaves the archive in dist/.
# Arguments are FE result files that the frozen program must open: give it an .rst.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

command -v makensis >/dev/null || install_packages nsis mingw32-nsis
clone=$(mktemp -d)
trap 'if [ $? = 0 ]; then rm -rf "$clone"; else echo "A check failed. The build is kept in $clone." >&2; fi' EXIT
git clone --quiet "$root" "$clone"

echo "== The Linux bundle"
"$clone/installer/build.sh" "$@"
mkdir -p "$root/dist"
cp "$clone"/dist/*.{tar.gz,png} "$root/dist"

echo "== The Windows installer's script, compiled against that bundle"
makensis -V2 -WX "-XSetCompress off" "$clone/installer/bundle/windows.nsi"

echo "== A Windows wheel for every dependency"
for version in 3.11 3.13; do
    "$clone/.venv/bin/python" -m pip install --quiet --disable-pip-version-check --dry-run --ignore-installed \
        --only-binary :all: --platform win_amd64 --python-version "$version" --target "$clone/unused" \
        "$clone[test,bundle]"
done

echo "== pip install git+file://"
"$clone/installer/check-wheel.sh" --git
echo "All checks passed. $root/dist has the archive and pictures of the frozen window."
