"""A report as one HTML file that needs nothing else, and runs nothing."""

import base64
import html
from collections.abc import Sequence

from mse_app.export.blocks import Block, Items, PageBreak, Picture, Text
from mse_app.figures.parts.text import printable
from mse_app.i18n import language
from mse_app.tables.table import Cell, Table

_TAGS = {"title": "h1", "heading": "h2", "subheading": "h3", "code": "pre"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { max-width: 54rem; margin: 2rem auto; padding: 0 1rem; color: #1b2733;
  font: 16px/1.45 Arial, Helvetica, sans-serif; overflow-wrap: break-word; }
h1, h2 { color: #0b3157; } h2 { margin-top: 2rem; border-bottom: 1px solid #d5dce3; }
h2, h3 { break-after: avoid; } img, tr { break-inside: avoid; }
p, pre { white-space: pre-wrap; } pre { padding: .6rem; background: #f1f5f9; font-size: .8rem; }
.strong { font-weight: bold; font-size: 1.15rem; } .small, .idle { color: #55626f; }
.small, small { font-size: .85rem; } small { display: block; font-weight: normal; }
img { width: 100%; height: auto; margin: 1rem 0; } .scroll { overflow-x: auto; }
table { width: 100%; min-width: 38rem; table-layout: fixed; border-collapse: collapse;
  font-size: .85rem; print-color-adjust: exact; }
th, td { padding: .25rem .3rem; border-bottom: 1px solid #d5dce3; text-align: left; }
hr { margin: 2rem 0; break-after: page; } h3, ul { margin: .4rem 0; } p { margin: .4rem 0; }
@media print { body { margin: 0; font-size: 10pt; line-height: 1.25; } hr { margin: 0; border: 0; }
  h1 { margin: 0; font-size: 1.3rem; } img { max-width: 6.5in; margin: 0; }
  h3, p, ul { margin: .25rem 0; } th, td { padding-block: .1rem !important; } }
thead th:first-child { width: 23%; } thead th { vertical-align: bottom; }
"""


def as_html(title: str, blocks: Sequence[Block]) -> bytes:
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{_escaped(title)}</title><style>{_STYLE}</style>"
    )
    body = "\n".join(map(_block, blocks))
    page = f'<html lang="{language()}"><head>{head}</head><body><main>{body}</main></body></html>'
    return f"<!doctype html>\n{page}".encode()


def _block(block: Block) -> str:
    match block:
        case Text(text, role):
            tag = _TAGS.get(role, "p")
            return f'<{tag} class="{role}">{_escaped(text)}</{tag}>'
        case Items(texts, numbered):
            tag = "ol" if numbered else "ul"
            return f"<{tag}>{''.join(f'<li>{_escaped(text)}</li>' for text in texts)}</{tag}>"
        case PageBreak():
            return "<hr>"
        case Picture(image, description):
            source = f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"
            return f'<img src="{source}" alt="{_escaped(description)}">'
        case Table(header, rows, _warning, footnote):
            head = "".join(f'<th scope="col">{_escaped(name)}</th>' for name in header)
            body = "".join(
                f"<tr>{_cell(first, 'th')}{''.join(_cell(cell, 'td') for cell in cells)}</tr>"
                for first, *cells in rows
            )
            table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            return f'<div class="scroll">{table}</div>{_block(Text(footnote, "small"))}'


def _cell(cell: Cell, tag: str) -> str:
    fill = f' style="background:{cell.fill}"' if cell.fill else ""
    marker = f'<span style="color:{s.colour}">{s.glyph}</span> ' if (s := cell.style) else ""
    note = f"<small>{_escaped(cell.note)}</small>" if cell.note else ""
    return f'<{tag} class="{cell.tone}"{fill}>{marker}{_escaped(cell.text)}{note}</{tag}>'


def _escaped(text: str) -> str:
    return html.escape(printable(text))
