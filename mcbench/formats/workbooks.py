"""Writing values into a copy of a workbook.

Only those cells of the sheet's XML change. Loading and saving it with openpyxl would lose the formulas' saved values,
charts and much else.
"""

import posixpath
import zipfile
from collections.abc import Mapping
from copy import copy, deepcopy
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

from mcbench.files import atomic
from mcbench.formats.sheets import sheet_title
from mcbench.formats.streams import File, parsing
from mcbench.linalg.arrays import Array

BOOK = "xl/workbook.xml"
TYPES, LINKS = "[Content_Types].xml", "xl/_rels/workbook.xml.rels"
MACROS = "vbaProject"  # is in the names of their parts
# Excel opens no workbook whose suffix and content type disagree.
CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}

Place = tuple[int, int]


class Worksheet:
    """Rows and columns count from 1."""

    def __init__(self, file: File) -> None:
        self._path, title = file.path, sheet_title(file)
        with parsing(file, "a workbook"), zipfile.ZipFile(file.path) as archive:
            self._book = _parsed(archive, BOOK)
            sheet = next(each for each in self._book.iterfind(".//{*}sheet") if each.get("name") == title)
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            links = {each.get("Id"): each.get("Target") for each in _parsed(archive, LINKS)}
            self._member = posixpath.normpath(posixpath.join("xl", links[link])).lstrip("/")
            self._sheet = _parsed(archive, self._member)
            self._types, self._links = _parsed(archive, TYPES), _parsed(archive, LINKS)
            self.has_macros = any(MACROS in name for name in archive.namelist())
            self._rows: dict[int, Any] = {}
            self._cells: dict[tuple[int, int], Any] = {}
            line = 0
            for row in self._sheet.iterfind("{*}sheetData/{*}row"):
                self._rows[line := int(row.get("r", line + 1))], column = row, 0
                for cell in row.iterfind("{*}c"):
                    column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                    self._cells[line, column] = cell
                    cell.set("r", f"{get_column_letter(column)}{line}")  # so that it stays if one comes before it
                row.set("r", str(line))

    def fixed(self, lines: Array, width: int) -> Array:
        """(lines, width): the cells that are no holes, however empty they look: formulas, and merged ones."""
        fixed = np.zeros((lines[-1] + 1, width + 1), bool)
        for (line, column), cell in self._cells.items():
            if cell.find("{*}f") is not None:
                fixed[line : line + 1, column : column + 1] = True
        for block in (*self._sheet.iterfind(".//{*}mergeCell"), *self._sheet.iterfind(".//{*}f[@t='array'][@ref]")):
            left, top, right, bottom = range_boundaries(block.get("ref"))
            fixed[top : bottom + 1, left : right + 1] = True
        return np.asarray(fixed[lines, 1:])

    def write(self, path: Path, values: Mapping[Place, str | float | timedelta], copies: Mapping[Place, int]) -> None:
        """`copies` are cells that become like the one on another line of their column.

        A cell with no format of its own takes that of its column's last value.
        """
        last = {column: cell for (_, column), cell in self._cells.items() if cell.find("{*}f") is None and len(cell)}
        space = etree.QName(self._sheet).namespace
        for line, column in (*values, *copies):
            cell, value = self._cell(line, column, space), values.get((line, column))
            like = last.get(column, {}) if value is not None else self._cells[copies[line, column], column]
            cell[:] = []
            if like.get("s") and ("s" not in cell.attrib or not isinstance(value, str | float)):
                cell.set("s", like.get("s"))  # which alone makes a number a time
            if value is None:
                cell.set("t", like.get("t", "n"))
                cell.extend(map(deepcopy, like))
            elif like.get("t") == "b" and value in ("True", "False"):
                cell.set("t", "b")
                etree.SubElement(cell, f"{{{space}}}v").text = str(int(value == "True"))
            elif isinstance(value, str):
                cell.set("t", "inlineStr")
                etree.SubElement(etree.SubElement(cell, f"{{{space}}}is"), f"{{{space}}}t").text = value
            else:
                number = value / timedelta(days=1) if isinstance(value, timedelta) else value
                cell.set("t", "n")
                etree.SubElement(cell, f"{{{space}}}v").text = repr(number).removesuffix(".0")
        for settings in self._book.iterfind("{*}calcPr"):
            settings.set("fullCalcOnLoad", "1")  # formulas may depend on the new values
        self._save(path)

    def _save(self, path: Path) -> None:
        changed, suffix = {BOOK: self._book, self._member: self._sheet}, path.suffix.lower()
        for part in self._types.iterfind(f"{{*}}Override[@PartName='/{BOOK}']"):
            if part.get("ContentType") != CONTENT_TYPES[suffix]:
                part.set("ContentType", CONTENT_TYPES[suffix])
                changed[TYPES] = self._types
        drops_macros = self.has_macros and suffix == ".xlsx"
        if drops_macros:
            changed |= {TYPES: self._types, LINKS: self._links}
            for part in (*self._types, *self._links):
                if MACROS in part.get("PartName", part.get("Target", "")):
                    part.getparent().remove(part)
        with atomic(path) as partial, zipfile.ZipFile(self._path) as old, zipfile.ZipFile(partial, "w") as new:
            for member in old.infolist():
                if drops_macros and MACROS in member.filename:
                    continue
                root = changed.get(member.filename)
                content = old.read(member) if root is None else etree.tostring(root, encoding="UTF-8", standalone=True)
                new.writestr(copy(member), content)

    def _cell(self, line: int, column: int, space: str) -> Any:
        """An empty cell, or a whole row of them, is often left out, and must then go in its place."""
        if line not in self._rows:
            after = min((each for each in self._rows if each > line), default=0)
            self._rows[line] = etree.SubElement(self._sheet.find("{*}sheetData"), f"{{{space}}}row", r=str(line))
            if after:
                self._rows[after].addprevious(self._rows[line])
        if (line, column) not in self._cells:
            self._cells[line, column] = etree.Element(f"{{{space}}}c", r=f"{get_column_letter(column)}{line}")
            self._rows[line].insert(
                sum((line, each) in self._cells for each in range(column)), self._cells[line, column]
            )
        return self._cells[line, column]


def _parsed(archive: zipfile.ZipFile, member: str) -> Any:
    return etree.fromstring(archive.read(member), etree.XMLParser(resolve_entities=False))
