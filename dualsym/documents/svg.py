"""A plot as SVG."""

from collections.abc import Iterator
from html import escape
from itertools import cycle

from dualsym.documents.blocks import Plot

_LEFT, _TOP, _WIDTH, _HEIGHT = 70, 15, 440, 280
# Told apart by shape as well as by colour, since the curves lie close together.
_STYLES = (("#0b5cad", "●"), ("#c2410c", "■"), ("#15803d", "▲"), ("#7e22ce", "◆"), ("#444", "×"))


def svg(plot: Plot, attributes: str = "") -> str:
    label = escape(f"{plot.y.label} against {plot.x.label}")
    drawing = "".join((*_axes(plot), *_curves(plot)))
    return (
        f'<svg {attributes} viewBox="0 0 640 345" width="640" role="img" aria-label="{label}" '
        'font-family="sans-serif" font-size="13" dominant-baseline="central">'
        f'<rect width="640" height="345" fill="#fff"/>{drawing}</svg>'
    )


def _place(plot: Plot, x: float, y: float) -> tuple[float, float]:
    return _LEFT + _WIDTH * plot.x.share(x), _TOP + _HEIGHT * (1 - plot.y.share(y))


def _text(x: float, y: float, text: object, anchor: str = "middle", extra: str = "") -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {extra}>{escape(str(text))}</text>'
    )


def _axes(plot: Plot) -> Iterator[str]:
    for tick in plot.x.ticks:
        x, y = _place(plot, tick, plot.y.ticks[0])
        yield f'<path d="M{x:.1f} {_TOP}v{_HEIGHT}" stroke="#ddd"/>' + _text(x, y + 14, tick)
    for tick in plot.y.ticks:
        x, y = _place(plot, plot.x.ticks[0], tick)
        yield f'<path d="M{x} {y:.1f}h{_WIDTH}" stroke="#ddd"/>' + _text(x - 8, y, tick, "end")
    yield _text(_LEFT + _WIDTH / 2, _TOP + _HEIGHT + 36, plot.x.label)
    yield _text(-_TOP - _HEIGHT / 2, 16, plot.y.label, extra='transform="rotate(-90)"')


def _curves(plot: Plot) -> Iterator[str]:
    for row, (name, (colour, marker)) in enumerate(zip(plot.series, cycle(_STYLES))):
        places, fill = [_place(plot, *point) for point in plot.series[name]], f'fill="{colour}"'
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
        yield f'<polyline points="{path}" fill="none" stroke="{colour}"/>'
        yield from (_text(x, y, marker, extra=fill) for x, y in places)
        yield _text(_LEFT + _WIDTH + 22, _TOP + 10 + 22 * row, f"{marker} {name}", "start", fill)
