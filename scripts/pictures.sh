#!/usr/bin/env bash
# Remake the README's animation from the running explorer. See screenshot.py for what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/conewalk" .
shoot() { "${PYTHON:-python3}" scripts/screenshot.py "$@"; }
shoot 100x30 "$work/conewalk" 0.3 film:2.5 DDDDDDDDD film:2.5 f film:1.5 +5 film:4.5 \
  ":preset cars" Enter 1 +7 film:1.5 ":preset cities" Enter 0.5 +4 a 3 film:6 docs/tour.gif
