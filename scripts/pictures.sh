#!/usr/bin/env bash
# Remake the README's pictures from the running explorer. See screenshot.py for what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/conewalk" .
shoot() { "${PYTHON:-python3}" scripts/screenshot.py "$@"; }
shoot 120x42 "$work/conewalk" 3 Tab Tab DDDD 3 DDDD 6 docs/live.png
shoot 140x42 "$work/conewalk --preset cone" 4 +4 3 docs/cone.png
