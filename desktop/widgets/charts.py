"""A chart with a title, named axes and a legend, that follows the theme and saves as an image.

This module imports pyqtgraph, so import it only from a tab that is built on first use.
"""

from collections.abc import Iterable, Sequence
from itertools import cycle
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPen, QTransform
from PySide6.QtWidgets import QDialog, QFrame, QMessageBox, QToolButton

from desktop.jobs import message_of
from desktop.widgets.controls import ElidedLabel, column, holding, icon_button, label, row
from desktop.widgets.dialogs import choose_output
from desktop.widgets.theme import colours, theme
from miner.errors import AxiomineError
from miner.files.writing import write_atomically

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
_MARKS = ("━", "╍", "┅")
_IMAGE_SCALE = 2
_ENLARGED_SHARE = 0.75


class _Axis(pg.AxisItem):
    """An axis that writes 40k for 40,000, which would run into the axis's name."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        highest = max((value * scale for value in values), default=0)
        for unit, suffix in ((1e6, "M"), (1e3, "k")):
            if highest >= unit:
                return [f"{value * scale / unit:g}{suffix}" if value else "0" for value in values]
        return super().tickStrings(values, scale, spacing)


class Chart(QFrame):
    """A chart on a card, with buttons to save and enlarge it.

    Add other pyqtgraph items to `plot`. Axis and series names are HTML to pyqtgraph.
    """

    def __init__(self, title: str, x_name: str, y_name: str) -> None:
        super().__init__()
        self.setProperty("ground", "card")
        self.setAccessibleName(title)
        axes = {side: _Axis(side) for side in ("left", "right")}
        self.view = pg.PlotWidget(enableMenu=False, axisItems=axes)
        self.view.setAntialiasing(True)
        self.view.setMinimumSize(160, 110)
        self.plot: pg.PlotItem = self.view.getPlotItem()
        self.plot.hideAxis("right")
        self.plot.showGrid(x=True, y=True, alpha=0.12)
        self.legend: pg.LegendItem = self.plot.addLegend(offset=(-4, 2), verSpacing=-6)
        self._axis_names = {"bottom": x_name, "left": y_name, "right": ""}
        self._lines: dict[str, pg.PlotDataItem] = {}
        self.title = ElidedLabel("strong")
        self.title.setText(title)
        self.save_button = icon_button("image-outline", "Save as an image", self._ask_and_save)
        self.enlarge_button = icon_button("arrow-expand", "Enlarge", self._enlarge)
        self.key = label()  # a legend that takes no room from the lines
        self.key.setTextFormat(Qt.TextFormat.RichText)
        self._buttons = [self.save_button, self.enlarge_button]
        self._header = row(self.title, self.key, *self._buttons)
        self._content = holding(column(self._header, self.view))
        self._layout = column(self._content, margin=4)
        self.setLayout(self._layout)
        self.enlarged: QDialog | None = None
        theme().changed.connect(self._recolour)
        self._recolour()

    def set_line(self, name: str, xs: Sequence[float], ys: Sequence[float]) -> pg.PlotDataItem:
        """Draw a series, or replace its points. Series differ by dashes as well as colour."""
        if name not in self._lines:
            self._lines[name] = self.plot.plot(name=name)
            self._recolour()
        self._lines[name].setData(xs, ys)
        self._write_key()
        return self._lines[name]

    def put_on_right_axis(self, names: Iterable[str], stretch: float) -> None:
        """Draw these series so many times as high, and show their values on the right."""
        for name in names:
            self._lines[name].setTransform(QTransform.fromScale(1, stretch))
        axis = self.plot.getAxis("right")
        axis.setScale(1 / stretch)
        axis.setGrid(False)
        axis.show()

    def add_button(self, button: QToolButton) -> None:
        self._header.insertWidget(self._header.indexOf(self._buttons[0]), button)
        self._buttons.insert(0, button)

    def put_legend_in_header(self) -> None:
        self.legend.hide()
        self._write_key()

    def pen(self, colour: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
        """Return a pen whose width is the same on every screen.

        pyqtgraph counts a pen's width in the screen's pixels, which may be half the size.
        """
        return pg.mkPen(colour, width=width * self.devicePixelRatioF(), style=style)

    def save_image(self, path: Path) -> None:
        """Write the chart without its buttons, as JPEG or else as PNG."""
        shown = self.enlarged or self
        image = QImage(shown.size() * _IMAGE_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_IMAGE_SCALE)
        buttons = [button for button in self._buttons if not button.isHidden()]
        for button in buttons:
            button.hide()
        shown.render(image)
        for button in buttons:
            button.show()
        encoded = QBuffer()
        jpeg = path.suffix.lower() in (".jpg", ".jpeg")
        image.save(encoded, "JPEG" if jpeg else "PNG")  # type: ignore[call-overload]
        write_atomically(path, bytes(encoded.data().data()))

    def _enlarge(self) -> None:
        """Move the chart, still live, to a window of its own until that is closed."""
        dialog = self.enlarged = QDialog(self.window())
        dialog.setWindowTitle(self.title.text())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setLayout(column(self._content, margin=8))
        dialog.resize(self.window().size() * _ENLARGED_SHARE)
        note = label(f"{self.title.text()} is in a window of its own.", "muted", wrap=True)
        note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout.addWidget(note)
        self.enlarge_button.hide()

        def take_back() -> None:
            self.enlarged = None
            note.hide()
            note.deleteLater()
            self._layout.addWidget(self._content)
            self.enlarge_button.show()

        dialog.finished.connect(take_back)
        dialog.show()

    def _write_key(self) -> None:
        """Name the drawn series in the header, if the legend has been moved there."""
        if self._lines and not self.legend.isVisibleTo(self.plot):
            drawn = [
                f'<span style="color: {line.opts["pen"].color().name()}">{mark}</span> {name}'
                for mark, (name, line) in zip(cycle(_MARKS), self._lines.items())
                if line.xData is not None and len(line.xData)
            ]
            self.key.setText("&nbsp; ".join(drawn) if len(drawn) > 1 else "")

    def _ask_and_save(self) -> None:
        kinds = ["PNG image (*.png)", "JPEG image (*.jpg)"]
        if path := choose_output(self, "Save the chart", "chart.png", kinds):
            try:
                self.save_image(path)
            except (AxiomineError, OSError) as error:
                box = QMessageBox(self, text=str(message_of(error)))
                box.setTextFormat(Qt.TextFormat.PlainText)
                box.open()

    def _recolour(self) -> None:
        shades = colours()
        self.view.setBackground(shades.base)
        for side, name in self._axis_names.items():
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(shades.muted)
            axis.setTextPen(shades.muted)
            axis.setLabel(name, color=shades.muted)
            axis.showLabel(bool(name))
        ground = pg.mkColor(shades.base)
        ground.setAlpha(190)
        self.legend.setBrush(ground)
        self.legend.setLabelTextColor(shades.text)
        for _, caption in self.legend.items:
            caption.setText(caption.text, color=shades.text)
        for number, line in enumerate(self._lines.values()):
            colour = shades.series[number % len(shades.series)]
            line.setPen(self.pen(colour, 2, _DASHES[number % len(_DASHES)]))
        self._write_key()
