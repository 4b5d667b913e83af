"""Draws the speed of each hedge contender as bars, with a panel for each precision."""

import statistics
from html import escape

from timing import Samples, by_median

WIDTH, LEFT, LONGEST_BAR, PITCH = 720, 120, 450, 22


def label(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def chart_svg(costs: dict[str, Samples], machine: str) -> str:
    """The panels share one linear scale. A whisker spans the slowest to the fastest round."""
    least = min(min(rounds) for samples in costs.values() for rounds in samples.values())

    def end(cost: float) -> float:
        return LEFT + LONGEST_BAR * least / cost

    title = "Hedge study on one thread, in million path-steps per second"
    parts = [
        label(16, 28, title, 'font-size="16" font-weight="bold"'),
        label(16, 48, f"{machine}. Median and range of interleaved rounds.", 'fill="#555"'),
    ]
    y = 56
    for precision, samples in costs.items():
        y += 28
        parts.append(label(16, y, precision, 'font-weight="bold"'))
        for name in by_median(samples):
            y += PITCH
            cost = statistics.median(samples[name])
            low, high = end(max(samples[name])), end(min(samples[name]))
            colour = "#0072b2" if name == "firmwatt" else "#b4bcc4"
            parts += [
                label(LEFT - 8, y, name, 'text-anchor="end"'),
                f'<path d="M{LEFT} {y - 4}H{end(cost):.1f}" stroke="{colour}" stroke-width="16"/>',
                f'<path d="M{low:.1f} {y - 4}H{high:.1f}" stroke="#222"/>',
                label(high + 8, y, f"{1e3 / cost:,.0f}  ({cost:.3g} ns)"),
            ]
    size = f'width="{WIDTH}" height="{y + 20}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {y + 20}"',
            ' font-family="sans-serif" font-size="13" fill="#222" role="img">',
            f'<title>{title}</title><rect {size} fill="#fff"/>',
            *parts,
            "</svg>\n",
        ]
    )
