"""Renders pictures/*.svg, and ten block figures, into ../media.

Needs rsvg-convert (librsvg) and pngquant. The block figures are chains of ten
cubes with three right-angled bends, in the manner of Shepard and Metzler (1971).
"""
import math
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
STEPS = dict(x=(1, 0, 0), X=(-1, 0, 0), y=(0, 1, 0), Y=(0, -1, 0), z=(0, 0, 1), Z=(0, 0, -1))
CHAINS = ["xxyyyZZxx", "ZZxxxyyZZ", "xxyyyzzXX", "xxxyyZZZy", "ZZyyyxxZZ",
          "yyXXzzzXX", "zzzxxYYYx", "XXzzzYYxx", "yyyZZxxxy", "YYzzXXXYY"]


def render(name, svg):
    png = subprocess.run(["rsvg-convert", "--width=800"], input=svg.encode(), capture_output=True, check=True).stdout
    small = subprocess.run(["pngquant", "--nofs", "--strip", "64"], input=png, capture_output=True, check=True).stdout
    (HERE.parent / "media" / f"{name}.png").write_bytes(small)


def view(x, y, z):
    """Screen x, screen y and nearness, seen from above and to the right."""
    turn, tilt = math.radians(32), math.radians(22)
    depth = x * math.sin(turn) + z * math.cos(turn)
    return (x * math.cos(turn) - z * math.sin(turn),
            depth * math.sin(tilt) - y * math.cos(tilt),
            depth * math.cos(tilt) + y * math.sin(tilt))


def blocks(chain):
    cubes = [(0, 0, 0)]
    for step in chain:
        cubes.append(tuple(a + b for a, b in zip(cubes[-1], STEPS[step])))
    sides = {"#ffffff": "010 110 111 011", "#d3dae3": "001 101 111 011", "#97a3b3": "100 101 111 110"}
    faces = [(fill, [view(*(a + int(b) for a, b in zip(cube, corner)))[:2] for corner in corners.split()])
             for cube in sorted(cubes, key=lambda cube: view(*cube)[2]) for fill, corners in sides.items()]
    xs, ys = zip(*(point for _, points in faces for point in points))
    left, top = (min(xs) + max(xs)) / 2 - 3.6, (min(ys) + max(ys)) / 2 - 3.6
    shapes = "".join(f'<polygon fill="{fill}" points="{" ".join(f"{x},{y}" for x, y in points)}"/>' for fill, points in faces)
    return (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} 7.2 7.2">'
            f'<g stroke="#23262b" stroke-width="0.05" stroke-linejoin="round">{shapes}</g></svg>')


for source in sorted(HERE.glob("pictures/*.svg")):
    render(source.stem, source.read_text())
for number, chain in enumerate(CHAINS, 1):
    render(f"blocks-{number}", blocks(chain))
