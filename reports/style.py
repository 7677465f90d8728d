"""The look of a view, and the two ways to deliver one: as a page, or inside a notebook."""

from typing import NamedTuple

from wakeproof.reports.markup import Content, Html, render, tag
from wakeproof.spec.version import VERSION

# The palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PINK = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION, YELLOW, INK = "#56b4e9", "#d55e00", "#f0e442", "#1c2733"
PALETTE = (BLUE, ORANGE, GREEN, PINK, VERMILION, INK, SKY, YELLOW)  # SKY passes for pale BLUE
GREY, FAINT, PALE = "#66727f", "#aeb8c2", "#e3e8ed"

# Each selector is placed under .wakeproof, so that no rule reaches the rest of a notebook.
_RULES = {
    "": f"font:15px/1.45 system-ui,sans-serif;color:{INK};background:#f3f5f8;text-align:left;"
    "max-width:1080px;margin:0 auto;padding:clamp(10px,2.4vw,24px);box-sizing:border-box;"
    "display:flex;flex-direction:column;gap:14px;overflow-wrap:anywhere",
    "*": "box-sizing:border-box;min-width:0",
    "h1": "font-size:25px;font-weight:650;line-height:1.25;margin:0;color:inherit",
    "h2": "font-size:16px;font-weight:650;margin:0 0 2px;color:inherit",
    "p": "margin:2px 0 0;text-align:left",
    ".wp-caption": f"color:{GREY};font-size:13.5px;margin-bottom:10px",
    ">.wp-caption": "margin:0",
    "header p": f"color:{GREY}",
    "footer": f"color:{GREY};font-size:12.5px",
    "section": f"background:#fff;border:1px solid {PALE};border-radius:10px;padding:14px 16px",
    ".wp-row": "display:grid;gap:14px;"
    "grid-template-columns:repeat(auto-fit,minmax(min(380px,100%),1fr))",
    ".wp-figures": "display:flex;flex-wrap:wrap;gap:10px",
    ".wp-figures div": f"flex:1 1 140px;background:#fff;border:1px solid {PALE};"
    "border-radius:10px;padding:9px 16px",
    ".wp-figures b": "display:block;font-size:22px;font-weight:650",
    ".wp-figures span": f"color:{GREY};font-size:13px",
    "dl": "display:grid;grid-template-columns:fit-content(40%) 1fr;gap:3px 18px;margin:6px 0 0;"
    "font-size:14px",
    "dt": f"color:{GREY};font-weight:400;width:auto;float:none;padding:0",
    "dd": "margin:0;width:auto;float:none;padding:0",
    "pre": "font:13px/1.4 ui-monospace,monospace;background:#f3f5f8;color:inherit;margin:6px 0 0;"
    "padding:10px;border-radius:6px;overflow-x:auto;white-space:pre",
    ".wp-scroll": "overflow-x:auto",
    "table": "border-collapse:collapse;width:100%;font-size:14px;color:inherit;margin:0;"
    "font-variant-numeric:tabular-nums;overflow-wrap:normal;table-layout:auto",
    "th": f"color:{GREY};font-weight:500;font-size:13px;text-align:left;padding:5px 14px 5px 0",
    "td": f"border-top:1px solid {PALE};padding:6px 14px 6px 0;text-align:left;background:#fff",
    "td:first-child": "white-space:nowrap",
    ".wp-whole": "white-space:nowrap",
    ".wp-prose": f"display:block;min-width:10em;color:{GREY};font-size:13px",
    "ul": "margin:6px 0 0;padding-left:20px;font-size:14px",
    ".wp-right": "text-align:right;white-space:nowrap",
    ".wp-legend": "display:flex;flex-wrap:wrap;gap:3px 16px;font-size:13px;margin-top:8px",
    ".wp-key": "display:inline-flex;align-items:center;gap:6px",
    ".wp-key i": "flex:none;width:12px;height:12px;background:currentColor;border-radius:2px",
    "i.wp-dot": "border-radius:50%",
    "i.wp-hollow": "border-radius:50%;background:#fff;border:1.5px solid",
    "i.wp-ring": "border-radius:50%;background:#fbe3d1;border:2px solid;width:15px;height:15px",
    "i.wp-line": "width:20px;height:4px",
    "i.wp-dashed": "width:0;height:14px;background:none;border-left:1.5px dashed",
    "i.wp-thin": "width:20px;height:1.5px",
    "svg": "display:block;width:100%;max-width:none",
    ".wp-graph": "height:auto;margin:0 auto",
    ".wp-graph text": f"fill:{INK};paint-order:stroke;stroke:#fff;stroke-width:.25em",
    ".wp-axis": f"color:{GREY};font-size:12.5px",
    ".wp-below": "text-align:center;margin-left:48px",
    ".wp-plot": f"position:relative;margin:10px 16px 22px 48px;border:solid {FAINT};"
    "border-width:0 0 1px 1px",
    ".wp-plot svg": "height:100%",
    ".wp-plot span": f"position:absolute;color:{GREY};font-size:12px;line-height:1;"
    "white-space:nowrap",
    "span.wp-x": f"top:100%;transform:translateX(-50%);padding-top:7px;"
    f"background:linear-gradient({FAINT},{FAINT}) 50% 0/1px 4px no-repeat",
    "span.wp-y": "right:calc(100% + 6px);transform:translateY(50%)",
    ".wp-bar": "height:12px;min-width:70px;background:#f3f5f8;border-radius:2px",
    ".wp-bars": "display:grid;grid-template-columns:fit-content(42%) 1fr auto;gap:7px 10px;"
    "align-items:center;margin-top:8px;font-size:13.5px;font-variant-numeric:tabular-nums",
    ".wp-verdict": "font-weight:600;padding:.08em .6em;border-radius:1em;white-space:nowrap",
    "h1 .wp-verdict": "font-size:18px;vertical-align:2px",
    ".wp-finding": f"border-left:4px solid {VERMILION};background:#fdf3ec;padding:8px 12px;"
    "margin:8px 0",
    ".wp-measured": f"background:{PALE}",
    ".wp-holds": "background:#d9f1e8;color:#00573f",
    ".wp-violated": "background:#fbe3d1;color:#943f00",
    ".wp-inconclusive": "background:#fbf3c8;color:#5f5200",
}
_CSS = "".join(f".wakeproof {selector}{{{rule}}}" for selector, rule in _RULES.items())

_HEAD = (
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width,initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">"
    '<link rel="icon" href="data:,">'
)


class View(NamedTuple):
    """What there is to show of one result."""

    title: str
    subtitle: str
    body: Content
    verdict: str | None = None


def badge(verdict: str) -> Html:
    """A verdict, told by its word and sign as well as by its colour."""
    sign = {"holds": "✓", "violated": "✗", "inconclusive": "?", "measured": "~"}[verdict]
    return tag(f"span.verdict.{verdict}", f"{sign} {verdict}")


def as_fragment(view: View) -> str:
    """The view as one element that brings its own styles."""
    heading = tag("h1", view.title, view.verdict and (" ", badge(view.verdict)))
    parts = (
        tag("style", Html(_CSS)),
        tag("header", heading, tag("p", view.subtitle)),
        view.body,
        tag("footer", f"wakeproof {VERSION}"),
    )
    return f'<div class="wakeproof">{render(parts)}</div>'


def as_page(view: View) -> str:
    """The view as a document that needs no script and no other file."""
    title = render(tag("title", f"{view.title} · wakeproof"))
    body = f'<body style="margin:0;background:#f3f5f8">{as_fragment(view)}</body>'
    return f"{_HEAD}{title}</head>{body}</html>\n"
