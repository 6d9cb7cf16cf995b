#!/usr/bin/env python3
"""Run a command in tmux, press keys, and draw the screen as a PNG, or film it as a GIF.

Needs tmux, Pillow and the DejaVu fonts (Debian: tmux python3-pil fonts-dejavu-core).
Each step is a number of seconds to wait, a .png file to write, or a key for
tmux send-keys (write +1 for the key 1):

    scripts/screenshot.py 120x36 ./conewalk 3 live.png +4 2 cone.png

A step until:TEXT waits for that text to be on the screen.

Seconds with a film: before them are filmed, and a .gif file takes all that was:

    scripts/screenshot.py 100x30 ./conewalk film:3 +5 film:4 tour.gif
"""
import os
import re
import subprocess
import sys
import time

from PIL import Image, ImageChops, ImageDraw, ImageFont

WIDTH, HEIGHT, MARGIN = 20, 40, 24  # drawn at twice the final size
FRAME_RATE, CLEAR = 4, 127  # CLEAR is the palette entry of a pixel that stays as it was
PATIENCE = 120  # seconds to wait for a text
LIGHT = os.environ.get("CONEWALK_THEME") == "light"
PAPER, INK = ((255, 255, 255), (27, 30, 38)) if LIGHT else ((21, 23, 28), (222, 226, 234))
FONTS = {bold: ImageFont.truetype(name, 33) for bold, name in
         [(False, "DejaVuSansMono.ttf"), (True, "DejaVuSansMono-Bold.ttf")]}
FALLBACK = ImageFont.truetype("DejaVuSans.ttf", 28)
BASIC = ("000000 cc0000 4e9a06 c4a000 3465a4 75507b 06989a d3d7cf "
         "555753 ef2929 8ae234 fce94f 729fcf ad7fa8 34e2e2 eeeeec").split()  # GNOME's Tango
BRAILLE = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


def tmux(*args):
    command = ["tmux", "-u", "-L", f"screenshot-{os.getpid()}", "-f", os.devnull, *args]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def indexed(index):
    """Return one of a terminal's 256 colours."""
    if index < 16:
        return tuple(bytes.fromhex(BASIC[index]))
    if index >= 232:
        return (8 + 10 * (index - 232),) * 3
    return tuple([0, 95, 135, 175, 215, 255][(index - 16) // place % 6] for place in (36, 6, 1))


def cells(screen):
    """Yield column, row, character, foreground, background and boldness."""
    fg, bg, bold, reverse = INK, PAPER, False, False
    for row, line in enumerate(screen.split("\n")):
        column = 0
        for sequence, char in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if char:
                yield column, row, char, *((bg, fg) if reverse else (fg, bg)), bold
                column += 1
                continue
            codes = [int(code or 0) for code in sequence.split(";")]
            while codes:
                code = codes.pop(0)
                if code in (38, 48):
                    colour, codes = (indexed(codes[1]), codes[2:]) if codes[0] == 5 else (tuple(codes[1:4]), codes[4:])
                    fg, bg = (colour, bg) if code == 38 else (fg, colour)
                elif code // 10 in (3, 9) and code % 10 < 8:
                    fg = indexed(code % 10 + 8 * (code >= 90))
                fg = INK if code in (0, 39) else fg
                bg = PAPER if code in (0, 49) else bg
                bold = code == 1 or bold and code not in (0, 22)
                reverse = code == 7 or reverse and code not in (0, 27)


def draw_glyph(draw, x, y, char, colour, bold):
    """Terminals draw Braille and blocks themselves, to fill the cell."""
    code, right, bottom = ord(char), x + WIDTH - 1, y + HEIGHT - 1
    if 0x2800 <= code <= 0x28FF:
        for bit, (across, down) in enumerate(BRAILLE):
            if code >> bit & 1:
                draw.ellipse([x + 10 * across + 2, y + 10 * down + 2, x + 10 * across + 8, y + 10 * down + 8], colour)
    elif char == "▀":
        draw.rectangle([x, y, right, y + HEIGHT // 2 - 1], colour)
    elif 0x2581 <= code <= 0x2588:
        draw.rectangle([x, y + HEIGHT - HEIGHT * (code - 0x2580) // 8, right, bottom], colour)
    elif 0x2589 <= code <= 0x258F:
        draw.rectangle([x, y, x + WIDTH * (0x2590 - code) // 8, bottom], colour)
    else:
        draw.text((x, y + 31), char, colour, FALLBACK if char in "ᵏᵐ" else FONTS[bold], anchor="ls")


def capture():
    return tmux("capture-pane", "-e", "-N", "-p")


def picture(screen, columns, rows):
    image = Image.new("RGB", (columns * WIDTH + 2 * MARGIN, rows * HEIGHT + 2 * MARGIN), PAPER)
    draw = ImageDraw.Draw(image)
    for column, row, char, fg, bg, bold in cells(screen):
        x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
        draw.rectangle([x, y, x + WIDTH - 1, y + HEIGHT - 1], bg)
        draw_glyph(draw, x, y, char, fg, bold)
    return image.reduce(2)


def film(seconds):
    """Capture screens in real time. They are drawn later, which is slow."""
    began = time.monotonic()
    for frame in range(round(seconds * FRAME_RATE)):
        time.sleep(max(began + (frame + 0.5) / FRAME_RATE - time.monotonic(), 0))
        yield capture()


def wait_for(text):
    deadline = time.monotonic() + PATIENCE
    while text not in tmux("capture-pane", "-p"):
        if time.monotonic() > deadline:
            sys.exit(f"the screen never showed {text!r}")
        time.sleep(0.1)


def animate(path, pictures):
    """One palette and no dither let each frame store only what has changed."""
    samples = pictures[::max(len(pictures) // 12, 1)]
    sheet = Image.new("RGB", (samples[0].width, samples[0].height * len(samples)))
    for i, sample in enumerate(samples):
        sheet.paste(sample, (0, i * sample.height))
    palette = sheet.quantize(CLEAR, Image.Quantize.FASTOCTREE)
    frames = [p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures]
    changes = [frame.copy() for frame in frames[1:]]
    for before, change in zip(frames, changes):
        indices = [Image.frombytes("L", frame.size, frame.tobytes()) for frame in (before, change)]
        change.paste(CLEAR, mask=ImageChops.difference(*indices).point(lambda gap: 0 if gap else 255))
    frames[0].save(path, save_all=True, append_images=changes, duration=1000 // FRAME_RATE, loop=0,
                   transparency=CLEAR, disposal=1, optimize=False)


def main(size, command, *steps):
    columns, rows = map(int, size.split("x"))
    tmux("new-session", "-d", "-x", str(columns), "-y", str(rows),
         f"env COLORTERM=truecolor TERM_PROGRAM=tmux {command}; sleep 60")
    screens = []
    try:
        for step in steps:
            if step.endswith(".png"):
                still = picture(capture(), columns, rows)
                still.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(step, optimize=True)
            elif step.startswith("film:"):
                screens += film(float(step.removeprefix("film:")))
            elif step.startswith("until:"):
                wait_for(step.removeprefix("until:"))
            elif step.endswith(".gif"):
                animate(step, [picture(screen, columns, rows) for screen in screens])
            elif re.fullmatch(r"\d+(\.\d+)?", step):
                time.sleep(float(step))
            else:
                tmux("send-keys", "--", step.removeprefix("+"))
    finally:
        tmux("kill-server")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
