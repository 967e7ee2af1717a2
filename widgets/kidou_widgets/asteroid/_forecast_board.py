"""What the widgets that carry an orbit forward have in common."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import traitlets as t

from kidou import asteroid
from kidou.asteroid._for_widgets import unsearched_caveats
from kidou.core import KidouError
from kidou.core._for_widgets import TimeLike, _, warn

from ..views._busy_board import BusyBoard


class ForecastBoard(BusyBoard):
    """Shows an ``orbit``. Given a widget that has a ``fit``, it follows that.

    It shows the caveats of the fit and of a forecast to ``_until``, worked out once for each orbit.
    It does so even if it follows another widget, which may be out of sight.
    """

    orbit = t.Instance(asteroid.Orbit)
    _until: TimeLike | None = None
    _judged: tuple[asteroid.Orbit, Sequence[str]] | None = None

    def _begin(self, source: Any) -> None:
        if isinstance(source, t.HasTraits) and source.has_trait("fit"):
            self._follow(source, lambda change: setattr(self, "orbit", change["new"].orbit), "fit")
            source = getattr(source, "fit", None)
        orbit = source.orbit if isinstance(source, asteroid.Fit) else source
        if not isinstance(orbit, asteroid.Orbit):
            raise KidouError(_("This widget shows an orbit. Give it one from kidou.asteroid."))
        self.orbit = orbit
        self._caveat((), self._caveats())

    def _caveats(self) -> Sequence[str]:
        orbit = self.orbit
        if self._judged is None or self._judged[0] is not orbit:
            self._judged = orbit, unsearched_caveats(orbit, self._until)
        return self._judged[1]

    @contextlib.contextmanager
    def _noting(self) -> Iterator[None]:
        with super()._noting():
            yield
            warn(*self._caveats())

    @t.observe("orbit")
    def _orbit_changed(self, _change: object) -> None:
        if self._ready:
            self.stop()
            with self._noting():
                self._refresh()

    def _refresh(self) -> None:
        raise NotImplementedError

    def _on_stop(self, message: dict[str, Any], buffers: list[Any]) -> None:
        super()._on_stop(message, buffers)
        caveats = [("remark", note) for note in self._caveats()]
        self._notes = [*self._notes, *(each for each in caveats if each not in self._notes)]
