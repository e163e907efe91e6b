"""HTML for notebooks. Every text is escaped, since genes' names come from users' files."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

MOST_ROWS, MOST_COLUMNS = 40, 60
PAGE_HEIGHT = 760

# The colours of a gene that is on, off or oscillating.
SHADES = {"0": "#f1f3f5", "*": "#ffd8a8"}
ON = "#a5d8ff"


def page(html: str) -> str:
    """The tool's own report, in a frame that cannot reach the notebook."""
    style = f"width:100%;height:{PAGE_HEIGHT}px;border:1px solid #ddd"
    return f'<iframe title="PbnStac report" sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{escape(html)}"></iframe>'


def table(rows: Sequence[Mapping[str, object]], caption: str, shaded: Iterable[str] = ()) -> str:
    """The first rows and columns; `shaded` names the columns that hold genes' values."""
    names = list(rows[0]) if rows else []
    if len(rows) > MOST_ROWS or len(names) > MOST_COLUMNS:
        caption += f" Up to {MOST_ROWS} rows and {MOST_COLUMNS} columns are shown; to_pandas() has all."
    names, genes = names[:MOST_COLUMNS], set(shaded)
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    body = "".join("<tr>" + "".join(_cell(row[name], name in genes) for name in names) + "</tr>" for row in rows[:MOST_ROWS])
    return f"<p>{escape(caption)}</p><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _cell(value: object, is_gene: bool) -> str:
    text = f"{value:.3g}" if isinstance(value, float) else "" if value is None else str(value)
    style = f' style="background:{SHADES.get(text, ON)};color:#000;text-align:center"' if is_gene else ""
    return f"<td{style}>{escape(text)}</td>"
