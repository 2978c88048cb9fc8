#ifndef VERIFY_REPORT_HTML_SHEET_H
#define VERIFY_REPORT_HTML_SHEET_H

#include "verify/core/sheet.h"

#include <stdio.h>

/* A long sheet is folded, in groups of rows that share their first cell. */
void write_html_sheet(FILE *to, const sheet *s);

#endif
