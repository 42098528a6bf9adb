"""The items of a chart as pyqtgraph items."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from fatigue_desktop.core.field import Floats
from fatigue_desktop.report import chart as spec
from fatigue_desktop.report.shading import density_pixels

_DASHES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_SYMBOLS = {"circle": "o", "square": "s", "triangle": "t1", "diamond": "d", "cross": "x"}
_LONG_LINE = 20_000


def to_view(values: ArrayLike, log: bool) -> Floats:
    """Data values in the coordinates of the view; NaN where they cannot be drawn."""
    with np.errstate(divide="ignore", invalid="ignore"):
        mapped = np.log10(values, dtype=float) if log else np.asarray(values, dtype=float)
    return np.where(np.isfinite(mapped), mapped, np.nan)


def make_item(item: spec.Item, chart: spec.Chart, ink: QColor, scale: float) -> Any:
    """The graphics item for `item`, in view coordinates. Pens count device pixels, `scale` to a point."""

    def x(values: ArrayLike) -> Floats:
        return np.atleast_1d(to_view(values, chart.log_x))

    def y(values: ArrayLike) -> Floats:
        return np.atleast_1d(to_view(values, chart.log_y))

    if isinstance(item, spec.Text):
        text = pg.TextItem(spec.shortened(item.label, 40), color=ink, anchor=(0, 1))
        text.setPos(x(item.x)[0], y(item.y)[0])
        return text
    colour = spec.colour_of(item.colour)
    match item:
        case spec.Line():
            return _line(item, x(item.x), y(item.y), scale)
        case spec.Points():
            shown = np.isfinite(x(item.x) + y(item.y))
            return pg.ScatterPlotItem(
                x(item.x)[shown],
                y(item.y)[shown],
                symbol=_SYMBOLS[item.marker],
                size=item.size,
                pen=pg.mkPen(colour, width=1.5 * scale) if item.hollow else None,
                brush=None if item.hollow else colour,
            )
        case spec.Band():
            shown = np.isfinite(x(item.x) + y(item.low) + y(item.high))
            edges = [pg.PlotCurveItem(x(item.x)[shown], y(edge)[shown]) for edge in (item.low, item.high)]
            return pg.FillBetweenItem(*edges, brush=f"{colour}40")
        case spec.Span():
            ends = x([item.start, item.end]).tolist()
            region = pg.LinearRegionItem(ends, movable=False, brush=f"{colour}26", pen=pg.mkPen(None))
            region.setZValue(-20)
            return region
        case spec.Guide():
            position, angle = (x(item.value), 90) if item.axis == "x" else (y(item.value), 0)
            return pg.InfiniteLine(
                float(position[0]), angle, pg.mkPen(colour, width=scale, style=Qt.PenStyle.DashLine)
            )
        case spec.Boxes():
            x0, x1, y0, y1 = np.broadcast_arrays(x(item.x0), x(item.x1), y(item.y0), y(item.y1))
            return pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=colour, pen=pg.mkPen(None))
        case spec.Density():
            image = pg.ImageItem(density_pixels(item), axisOrder="col-major", levels=(0, 255))
            (left, right), (bottom, top) = item.x_range, item.y_range
            image.setRect(QRectF(left, bottom, right - left, top - bottom))
            image.setZValue(-10)
            return image


def _line(item: spec.Line, x: Floats, y: Floats, scale: float) -> Any:
    if len(x) > _LONG_LINE and np.all(x[1:] >= x[:-1]):
        return SignalCurve(x, y, pg.mkPen(spec.colour_of(item.colour)))
    pen = pg.mkPen(spec.colour_of(item.colour), width=item.width * scale, style=_DASHES[item.dash])
    return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=len(x) < 3000)


class SignalCurve(pg.PlotCurveItem):
    """A long signal, thinned to the peaks of the visible part on every zoom."""

    _BINS = 1500

    def __init__(self, x: Floats, y: Floats, pen: Any) -> None:
        self._x, self._y = x, y
        self._bounds = ((x[0], x[-1]), (np.fmin.reduce(y), np.fmax.reduce(y)))
        self._shown = (0, len(x))
        super().__init__(*self._thinned(), pen=pen, connect="finite")

    def dataBounds(self, ax: int, frac: float = 1.0, orthoRange: Any = None) -> tuple[float, float]:
        return self._bounds[ax]

    def viewRangeChanged(self) -> None:
        if isinstance(view := self.getViewBox(), pg.ViewBox):
            start, stop = np.searchsorted(self._x, view.viewRange()[0])
            if (shown := (max(int(start) - 1, 0), int(stop) + 1)) != self._shown:
                self._shown = shown
                self.setData(*self._thinned(), connect="finite")

    def _thinned(self) -> tuple[Floats, Floats]:
        x, y = self._x[slice(*self._shown)], self._y[slice(*self._shown)]
        if len(x) < 4 * self._BINS:
            return x, y
        starts = np.arange(0, len(x), len(x) // self._BINS)
        peaks = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
        return np.repeat(x[starts], 2), peaks.ravel()
