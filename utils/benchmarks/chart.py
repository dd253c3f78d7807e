"""Draws a group's ratios of times as bars on a logarithmic scale, in SVG."""

import math
import statistics
from html import escape

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 720, 170, 50, 56, 20
_FASTER, _SLOWER, _INK, _GRID = "#1f6feb", "#d1600a", "#24292f", "#d8dee4"


def _text(x: float, y: float, words: str, anchor: str, weight: int = 400) -> str:
    place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"'
    return f'<text {place} font-weight="{weight}">{escape(words)}</text>'


def draw(title: str, ratios: list[tuple[str, float]]) -> str:
    values = [value for _, value in ratios]
    bars = sorted(ratios, key=lambda bar: bar[1])
    bars.append(("geometric mean", statistics.geometric_mean(values)))
    # The scale runs from one power of two to another, with 1 inside it.
    low = math.floor(math.log2(min(*values, 0.5)))
    high = math.ceil(math.log2(max(*values, 2)))
    bottom = _TOP + _ROW * len(bars)

    def x_of(value: float) -> float:
        share = (math.log2(value) - low) / (high - low)
        return _LEFT + share * (_WIDTH - _LEFT - _RIGHT)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}"'
        f' height="{bottom + 12}" font-family="sans-serif" font-size="12"'
        f' fill="{_INK}" role="img">',
        f"<title>{escape(title)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        _text(12, 22, title, "start", 700),
    ]
    for tick in (2.0**power for power in range(low, high + 1)):
        stroke = _INK if tick == 1 else _GRID
        parts.append(f'<path d="M{x_of(tick):.0f} {_TOP}V{bottom}" stroke="{stroke}"/>')
        parts.append(_text(x_of(tick), _TOP - 8, f"{tick:.2g}", "middle"))
    for row, (name, value) in enumerate(bars):
        y, weight = _TOP + row * _ROW, 700 if row == len(values) else 400
        left, right = sorted((x_of(1), x_of(value)))
        colour = _FASTER if value <= 1 else _SLOWER
        parts += [
            _text(_LEFT - 40, y + 14, name, "end", weight),
            f'<rect x="{left:.1f}" y="{y + 3}" width="{right - left:.1f}"'
            f' height="{_ROW - 6}" fill="{colour}"/>',
            _text(right + 5, y + 14, f"{value:.2f}", "start", weight),
        ]
    return "\n".join(parts) + "\n</svg>\n"
