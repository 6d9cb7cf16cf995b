#!/usr/bin/env bash
# Remake the manual's pictures from the running program. See screenshot.py for what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD out=$PWD/docs/pictures work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/conewalk" .
cd "$work"

# shoot SIZE FLAGS STEP...
shoot() { "${PYTHON:-python3}" "$root/scripts/screenshot.py" "$1" "$work/conewalk $2" "${@:3}"; }

# The README's tour, a line for each of its steps.
shoot 100x30 "" 0.3 film:2.5 \
  DDDDDDDDD film:2.5 f film:1.5 \
  +5 film:3.5 BBBBBB film:3 \
  p +7 0.5 film:2.5 z film:1 z film:1 z film:1 z film:1 z film:1 z film:1.5 \
  p +8 1.5 film:1.5 \
  p +9 1 film:0.5 a 2 film:6 "$out/tour.gif"

size=110x34
shoot $size "--dt e=0.005,bw=0.03" 8 Escape 0.5 "$out/live.png"
shoot $size "" 0.5 +2 6 "$out/mixing.png"
shoot $size "" 0.5 +3 until:★ 3 "$out/tune.png"
shoot $size "--preset cone" 0.5 +4 6 "$out/geometry.png"
shoot $size "--preset cone --dt 0.03 --start 1" 0.5 +4 Space R 0.5 zzzzzz . 0.5 . 0.5 . 2 "$out/step.png"
shoot $size "--preset cities" 8 Escape 0.5 "$out/map.png"
shoot $size "" 0.5 +5 2.5 "$out/relax.png"
shoot $size "--preset integral" 0.5 +6 ">>>>" 8 "$out/integral.png"
shoot $size "--preset cars" 6 Escape 0.5 "$out/matrix.png"

# The guide's figures, by its own commands.
sed -n '/^\$ cat covariance.csv/,/^```/p' "$root/docs/guide.md" | sed '1d;$d' >covariance.csv
sed -n 's/^\$ \(conewalk .* --out .*\)/\1/p' "$root/docs/guide.md" | PATH="$work:$PATH" bash >/dev/null 2>&1
shoot $size "--preset cone --out cone" 0.5 +4 ee 1 s until:Saved
cp body/matrix.png "$out/guide-matrix.png"
cp talk/figure.png "$out/guide-figure.png"
cp cone/slide.png "$out/guide-slide.png"
