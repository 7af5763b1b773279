"""What charts, screenings and gauge studies share: a report, a picture, and a notebook's view."""

from pathlib import Path
from types import ModuleType

from grouprange.results import Result
from grouprange.writing import PathLike, checked_outputs, write_all


class Reported(Result):
    _inputs: tuple[Path, ...]  # the files that saving must not replace

    def save(self, path: PathLike) -> None:
        """Write the report, or a picture.

        Parameters
        ----------
        path : str or path
            Ends in .html for the report, or in .png, .svg or .pdf.

        Raises
        ------
        InputError
            If it ends otherwise, is one of the inputs, or is read-only.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.chart([[5, 7, 6], [6, 3, 5], [7, 5, 6]]).save("report.html")
        """
        checked_outputs([path], self._inputs)
        write_all({path: self._export().rendered(self, path)}, self._inputs)

    def _repr_html_(self) -> str:
        html: str = self._export().notebook_html(self)
        return html

    @staticmethod
    def _export() -> ModuleType:
        # Against the flow of data, like Result.__repr__: it lets a result draw itself.
        from grouprange.display import export

        return export
