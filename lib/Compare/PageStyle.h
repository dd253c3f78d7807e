// The style sheet of the HTML report.

#ifndef FLOEY_LIB_COMPARE_PAGESTYLE_H
#define FLOEY_LIB_COMPARE_PAGESTYLE_H

namespace floey::compare {

inline constexpr char PageStyle[] = R"css(
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f6f8fa; --ink: #1f2328; --dim: #59636e;
  --rule: #d1d9e0; --floey: #0b62d6; --rival: #8c959f; --good: #1a7f37;
  --bad: #cf222e; --mark: #fff3b0;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0d1117; --panel: #161b22; --ink: #e6edf3; --dim: #9198a1;
    --rule: #3d444d; --floey: #58a6ff; --rival: #6e7681; --good: #3fb950;
    --bad: #ff7b72; --mark: #5a4a00;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1400px; margin: 0 auto; padding: 24px; color: var(--ink);
  background: var(--page); font: 15px/1.45 system-ui, sans-serif;
}
h1 { font-size: 26px; margin: 0 0 4px; }
h2 {
  font-size: 20px; margin: 36px 0 6px; padding-top: 20px;
  border-top: 2px solid var(--rule); overflow-wrap: anywhere;
}
h3 { font-size: 17px; margin: 28px 0 10px; }
p { margin: 4px 0; }
a { color: var(--floey); }
.dim, dd, summary { color: var(--dim); }
.agrees { color: var(--good); }
.failed { color: var(--bad); white-space: pre-wrap; overflow-wrap: anywhere; }

.pair {
  display: grid; gap: 20px 32px; margin: 16px 0; align-items: start;
  grid-template-columns: repeat(2, minmax(0, 1fr));
}
@media (max-width: 860px) { .pair { grid-template-columns: minmax(0, 1fr); } }
figure { margin: 0; }
figcaption { font-weight: 600; margin-bottom: 6px; overflow-wrap: anywhere; }
figure + figure.listing { margin-top: 16px; }

.row {
  display: grid; grid-template-columns: 13.5em 1fr 8em; gap: 10px;
  align-items: center; font-size: 14px; line-height: 24px;
}
@media (max-width: 560px) { .row { grid-template-columns: 9em 1fr 7em; } }
.row > :first-child { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.row > :last-child, .figures td { text-align: right; font-variant-numeric: tabular-nums; }
.track { position: relative; height: 14px; }
.track > * { position: absolute; }
.bar { height: 100%; min-width: 2px; background: var(--rival); border-radius: 2px; }
.floey .bar { background: var(--floey); }
.bar.cut { background: linear-gradient(90deg, var(--rival) 80%, transparent); }
.range { top: 6px; height: 2px; background: var(--ink); }
.even { top: -5px; bottom: -5px; border-left: 1px solid var(--ink); }

.wide { overflow-x: auto; margin: 16px 0; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 5px 10px; border-bottom: 1px solid var(--rule); text-align: left; }
thead th { color: var(--dim); }
.figures td { white-space: nowrap; }
.figures thead th + th { text-align: right; }
.figures tbody th { font-weight: 400; }
.loops { table-layout: fixed; min-width: 900px; }
.loops td, .loops th { vertical-align: top; overflow-wrap: anywhere; }
.loops td.floey { background: var(--panel); }
.loops ul { list-style: none; margin: 2px 0; padding: 0; font-size: 13px; }
.loops li { margin: 2px 0; }
.loops tbody th > *, summary { font-size: 13px; font-weight: 400; }

pre, .drawing {
  margin: 0; max-height: 80vh; overflow: auto; border: 1px solid var(--rule);
  border-radius: 6px;
}
pre {
  padding: 8px 0; background: var(--panel); counter-reset: line; tab-size: 4;
  font: 12.5px/1.5 ui-monospace, monospace;
}
pre > span { display: block; width: max-content; min-width: 100%; padding-right: 1em; }
pre > span::before {
  counter-increment: line; content: counter(line); display: inline-block;
  width: 4ch; margin-right: 2ch; text-align: right; color: var(--dim);
}
pre > span:target { background: var(--mark); scroll-margin-top: 20vh; }
.drawing { background: #fff; padding: 8px; }
.drawing svg { display: block; margin: 0 auto 8px; }
.fit:not(:checked) ~ .pair svg { max-width: 100%; height: auto; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; }
dd { margin: 0; }
)css";

} // namespace floey::compare

#endif
