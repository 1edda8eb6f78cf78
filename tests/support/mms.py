"""Made-up files in AEMO's MMS format."""

import io
import zipfile


def mms(*tables, line_end="\r\n"):
    """Each table is its name, as in "DISPATCH,PRICE", and its rows as dictionaries."""
    lines = ["C,NEMP.WORLD,TEST,AEMO,PUBLIC,2025/01/01,00:00:00,1,,1"]
    for name, rows in tables:
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines.append(f"I,{name},1,{','.join(columns)}")
        for row in rows:
            cells = (str(row.get(column, "")) for column in columns)
            lines.append(f"D,{name},1," + ",".join(f'"{cell}"' if " " in cell else cell for cell in cells))
    count = sum(line.count("\n") + 1 for line in lines) + 1
    return line_end.join([*lines, f'C,"END OF REPORT",{count}', ""]).encode()


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return buffer.getvalue()
