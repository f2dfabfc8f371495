import io

import numpy as np
import openpyxl

from engine.channels.reader import parse_channel

W = np.array([[0.75, 0.25, 0.0], [0.1, 0.4, 0.5]])


def parse(content, **options):
    return parse_channel(content, "test", **options)


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet {number}") if number else book.active
        for row in rows:
            sheet.append(row)
    return written(book.save)


def told(channel):
    return " ".join(channel.notices)
