// The style sheet and the script that every report carries.
#pragma once

#include <string_view>

namespace virga::detail::html {

/// A report holds each chart at both widths, and shows the one that suits the window.
inline constexpr double wide_chart = 820;
inline constexpr double narrow_chart = 340;

inline constexpr std::string_view style = R"css(
:root { color-scheme: only light; --ink: #1c2430; --muted: #566170; --rule: #e3e7eb; --accent: #0072b2 }
* { box-sizing: border-box }
body { margin: 0; background: #fff; color: var(--ink); overflow-wrap: anywhere;
       font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif }
main { max-width: 860px; margin: 0 auto; padding: 36px 20px 48px }
h1 { font-size: 28px; line-height: 1.2; margin: 4px 0 6px }
h2 { font-size: 20px; margin: 44px 0 12px; padding-top: 18px; border-top: 1px solid var(--rule) }
h3 { font-size: 15px; margin: 0 }
p { margin: 10px 0 }
.brand { color: var(--accent); font-size: 13px; font-weight: 600; letter-spacing: .06em }
header p, figcaption, footer, .figures dt, .figures small { color: var(--muted) }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin: 14px 0 22px; font-size: 14px }
nav a { color: var(--accent); text-decoration: none }
nav a:hover { text-decoration: underline }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 10px; margin: 18px 0 }
.figures div { background: #f4f7f9; border-radius: 6px; padding: 10px 12px }
.figures dt, .figures small { display: block; font-size: 13px; font-weight: 400; line-height: 1.35 }
.figures dd { margin: 0; font-size: 18px; font-weight: 600 }
.warning { border-left: 3px solid #d55e00; background: #fdf3ec; padding: 8px 14px }
figure { margin: 26px 0; break-inside: avoid }
.head { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 2px 16px;
        margin-bottom: 8px }
.save { color: var(--muted); font-size: 12px; white-space: nowrap }
.save button { font: inherit; color: var(--accent); background: none; border: 1px solid var(--rule);
               border-radius: 4px; padding: 3px 8px; margin-left: 4px; cursor: pointer }
.save button:hover { border-color: var(--accent) }
figure svg { display: block; width: 100%; height: auto }
figcaption { font-size: 13px; margin-top: 6px }
.narrow { display: none; max-width: 460px }
.scroll { overflow-x: auto; margin: 16px 0 }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 6px 0 6px 16px; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap;
         vertical-align: top }
th { color: var(--muted); font-size: 13px; font-weight: 400 }
tr > :first-child, .inputs td { padding-left: 0; text-align: left; white-space: normal; min-width: 7.5em }
.inputs th { width: 24%; padding-right: 16px }
.inputs { margin-bottom: 20px }
pre { background: #f4f7f9; border-radius: 6px; padding: 12px 14px; font-size: 13px; white-space: pre-wrap }
footer { margin-top: 40px; font-size: 13px }
@media screen and (max-width: 700px) {
  h1 { font-size: 22px }
  .figures dd { font-size: 17px }
  .wide { display: none }
  .narrow { display: block }
  .rows thead { display: none }
  .rows tr { display: grid; grid-template-columns: repeat(3, 1fr); gap: 4px 10px; padding: 10px 0;
             border-bottom: 1px solid var(--rule) }
  .four tr { grid-template-columns: repeat(4, 1fr); column-gap: 6px }
  .rows td { border: 0; padding: 0; text-align: left; white-space: normal; font-size: 13px; align-self: end }
  .rows td:first-child { grid-column: 1 / -1; font-weight: 600 }
  .rows td[data-name]::before { content: attr(data-name); display: block; color: var(--muted); font-size: 11px }
}
@media screen and (min-width: 1240px) {
  nav { position: fixed; top: 36px; right: calc(50% + 450px); width: 150px; flex-direction: column; gap: 8px;
        margin: 0; text-align: right }
}
@media print { nav, .save { display: none } }
)css";

/// Only saving needs it: the rest of a report is there without a script.
inline constexpr std::string_view script = R"js(
for (const button of document.querySelectorAll('.save button')) {
  button.parentNode.hidden = false;
  button.addEventListener('click', () => {
    const figure = button.closest('figure');
    const text = new XMLSerializer().serializeToString(figure.querySelector('.' + button.value + ' svg'));
    const words = figure.querySelector('h3').textContent.toLowerCase().match(/[a-z0-9]+/g) || ['chart'];
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([text], {type: 'image/svg+xml'}));
    link.download = words.slice(0, 8).join('-') + '-' + button.value + '.svg';
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
}
)js";

}  // namespace virga::detail::html
