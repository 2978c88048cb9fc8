/* One self-contained page, with the verdicts first. */
#include "verify/core/stages.h"
#include "verify/report/html_sheet.h"
#include "verify/report/markup.h"

static const char head[] =
    "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
    "<title>relaxfv verification</title>\n<style>\n"
    "body{font:15px/1.5 "
    "system-ui,sans-serif;color:#1c2330;background:#fff;max-width:1180px;margin:2em auto;padding:0 "
    "1em}\n"
    "h2{margin-top:2.2em;border-bottom:1px solid #ccd3dc}h3{font-size:1em;margin:1.6em 0 "
    ".4em}p{max-width:50em}\n"
    ".banner{font-size:1.3em;font-weight:600;padding:.6em 1em;border-radius:6px;max-width:none}\n"
    ".banner.good{background:#e1f3e8}.banner.bad{background:#fde3e1}nav "
    "a{margin-right:1.2em;white-space:nowrap}\n"
    ".scroll{overflow-x:auto}table{border-collapse:collapse;font-size:13px;margin-bottom:1em}\n"
    "th,td{padding:2px 8px;text-align:left;white-space:nowrap;border-bottom:1px solid "
    "#e6eaef}thead th{background:#f1f4f8}\n"
    "td:last-child{white-space:normal}.n{text-align:right;font-variant-numeric:tabular-nums}\n"
    ".good{color:#13683a}.note{color:#8a5200}.bad{color:#b3261e;font-weight:700}\n"
    ".map td{text-align:center;line-height:1.15;border:1px solid #fff;min-width:3.4em}.map "
    "th:first-child{width:17em}\n"
    ".map tbody th{font-weight:400}.map small{display:block;font-size:10px}\n"
    ".full{background:#d5e8f5}.dip{background:#fdeab5}.deep{background:#f5b98f}\n"
    "summary{cursor:pointer;padding:2px 0}figure{margin:1.6em "
    "0}img{max-width:100%}figcaption{color:#4a5568}\n"
    "</style></head><body>\n<h1>relaxfv verification</h1>\n";

static const char *const verdict_sheets[] = {"summary", "paper", "claims"};

static void write_base64(FILE *to, const text *bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->length; at += 3) {
        unsigned group = 0;
        for (size_t n = 0; n < 3; n++)
            group =
                group << 8 | (at + n < bytes->length ? (unsigned char)bytes->chars[at + n] : 0U);
        for (size_t n = 0; n < 4; n++)
            fputc(at + n <= bytes->length ? digits[group >> (18 - 6 * n) & 63] : '=', to);
    }
}

static void write_exhibit(FILE *to, const exhibit *e)
{
    fprintf(to, "<figure><img width=%d", e->figure.columns == 1 ? 700 : 393 * e->figure.columns);
    put_escaped(to, " alt=\"", e->caption, "\" src=\"data:image/png;base64,");
    write_base64(to, &e->image);
    put_escaped(to, "\"><figcaption>", e->caption, "</figcaption></figure>\n");
}

static void write_verdicts(FILE *to, const harness *h, const char *missing_figures)
{
    const int failed = failed_checks(h);
    if (failed)
        fprintf(to, "<p class=\"banner bad\">%d of %d checks failed</p>\n<ul>\n", failed,
                h->checks->rows);
    else
        fprintf(to, "<p class=\"banner good\">All %d checks passed</p>\n", h->checks->rows);
    for (int row = 0; row < h->checks->rows; row++)
        if (!check_passed(h, row)) {
            put_escaped(to, "<li>", h->checks->cells[row][CHECK_GROUP].words, ": ");
            put_escaped(to, "", h->checks->cells[row][CHECK_NAME].words, "</li>\n");
        }
    fprintf(to,
            "%s<p>relaxfv %s, %s. The checks are of relaxfv's own correctness. The comparison is "
            "with S. Sahu and R. Samala, <i>Integral Invariants of Vasudeva "
            "Murthy's Relaxation Systems: Analysis and Numerical Validation</i>; it is reported as "
            "found, and fails only if a match on record is lost. Every number here is "
            "also in <code>verify.nc</code>.</p>\n",
            failed ? "</ul>\n" : "", rfv_version(),
            h->options.quick ? "quick run, with fewer grids, settings and figures" : "full run");
    if (missing_figures)
        put_escaped(to, "<p class=note>", missing_figures, "</p>\n");
    if (h->gas.omission)
        put_escaped(to, "<p class=note>Left out: ", h->gas.omission, "</p>\n");
    if (stages[h->stages_run].name)
        fputs("<p class=note>The run stopped after the first stage with a failed check.</p>\n", to);
    fputs("<nav>", to);
    for (const stage *s = stages; s < stages + h->stages_run; s++) {
        fprintf(to, "<a href=\"#s%d\">", (int)(s - stages));
        put_escaped(to, "", s->name, "</a> ");
    }
    fputs("<a href=\"#all\">References and all checks</a></nav>\n<h2>Verdicts</h2>\n", to);
    for (int n = 0; n < COUNT_OF(verdict_sheets); n++)
        if (find_sheet(h, verdict_sheets[n]))
            write_html_sheet(to, find_sheet(h, verdict_sheets[n]));
}

void write_report(const harness *h, const char *path, const char *missing_figures)
{
    FILE *to = create_file(path);
    const sheet *references = find_sheet(h, "references");
    fputs(head, to);
    write_verdicts(to, h, missing_figures);
    for (const stage *s = stages; s < stages + h->stages_run; s++) {
        fprintf(to, "<h2 id=s%d>", (int)(s - stages));
        put_escaped(to, "", s->name, "</h2>\n");
        put_escaped(to, "<p>", s->introduction, "</p>\n");
        for (int n = 0; n < h->exhibit_count; n++)
            if (h->exhibits[n]->stage == s->name && h->exhibits[n]->image.length)
                write_exhibit(to, h->exhibits[n]);
        for (int n = 0; n < h->sheet_count; n++)
            if (h->sheets[n]->stage == s->name && h->sheets[n] != h->checks &&
                h->sheets[n] != references)
                write_html_sheet(to, h->sheets[n]);
    }
    fputs("<h2 id=all>References and all checks</h2>\n", to);
    write_html_sheet(to, references);
    write_html_sheet(to, h->checks);
    fputs("</body></html>\n", to);
    finish_file(to, path);
}
