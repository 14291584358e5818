"""Writes one small study in the three formats. Needs openpyxl, xlwt and odfpy."""

from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import xlwt
from odf import opendocument, table, text
from odf.element import Element

HERE = Path(__file__).parent
ERROR = "#DIV/0!"
SHEETS = {
    "Titled": [["A study, 2024"], [], ["t", "conc"], [0, 8], [1, 4], [3, 2]],
    "Dates": [["when", "y"], [datetime(2024, 2, 28, 12), 1], [datetime(2024, 3, 1), 1]],
    "Durations": [["t", "y"], [timedelta(hours=23.5), 1], [timedelta(hours=25.5), 1]],
    "Damaged": [["t", "y"], [0, 8], [1, ERROR], [3, 2]],
}


def write_xlsx() -> None:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(HERE / "study.xlsx")


def write_xls() -> None:
    book = xlwt.Workbook()
    date, duration = (xlwt.easyxf(num_format_str=form) for form in ("yyyy-mm-dd hh:mm", "[h]:mm"))
    for name, rows in SHEETS.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                if isinstance(value, datetime):
                    sheet.write(line, column, value, date)
                elif isinstance(value, timedelta):
                    sheet.write(line, column, value / timedelta(days=1), duration)
                elif value == ERROR:
                    sheet.row(line).set_cell_error(column, value)
                else:
                    sheet.write(line, column, value)
    book.save(HERE / "study.xls")


def ods_cell(value: object) -> Element:
    if isinstance(value, datetime):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, timedelta):
        hours, minutes = divmod(value // timedelta(minutes=1), 60)
        return table.TableCell(valuetype="time", timevalue=f"PT{hours}H{minutes}M00S")
    if isinstance(value, int):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def write_ods() -> None:
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in SHEETS.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row or [""]:
                line.addElement(ods_cell(value))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(HERE / "study.ods")


if __name__ == "__main__":
    write_xlsx()
    write_xls()
    write_ods()
