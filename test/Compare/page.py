# REQUIRES: chromium, dot
# RUN: rm -rf %t && mkdir %t && cd %t && cp %S/Inputs/* .
# RUN: mv markup.fly '<i>&.fly'
# RUN: floey-compare --html -o page.html --runs=1 --no-count loops.fly '<i>&.fly'
# RUN: %{python} %s

import html
import json
import os
import re
import subprocess
from pathlib import Path

flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update
    --user-data-dir=profile --allow-file-access-from-files --dump-dom""".split()
if os.geteuid() == 0:
    flags.append("--no-sandbox")
dom = subprocess.check_output(
    ["chromium", *flags, Path("inspect.html").resolve().as_uri()], text=True
)
body = re.search("<body>(.*)</body>", dom, re.S)
assert body, dom
seen = json.loads(html.unescape(body[1]))
print(seen)

# Text stays text: in names, in the source, and in the graphs.
names = ["loops.fly", "<i>&.fly"]
assert seen["sources"] == [Path(name).read_text() for name in names]
assert "<i>&.fly 5" in seen["headings"]
literal = "</svg><b id='from-source'>&lt;"
assert literal in seen["reduced"][1] and literal in seen["graphText"]
assert seen["foreign"] == 0

# Bars are as long as their figures say. The first may be cut short.
scales = [
    width / int(figure.replace(",", "")) for figure, width in seen["sizeBars"][1:]
]
assert len(scales) == 5 and max(scales) / min(scales) < 1.05

assert seen["summaryCharts"] == 3 and seen["graphs"] >= 5
assert seen["listingsBeside"] and seen["graphsBeside"]
assert not seen["overflowsWide"] and not seen["overflowsNarrow"]
assert seen["deadLinks"] == 0
assert seen["marked"] == "  loop each(i <- 0) {\n"
assert seen["zoom"] > 1
