#include "format/html.h"

#include "format/output.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

static const char style_sheet[] =
    ":root{color-scheme:light dark}"
    "body{font:15px/1.5 system-ui,sans-serif;max-width:760px;margin:2em auto;padding:0 1em}"
    "h2{font-size:1.15em;margin-top:1.8em}"
    "dl{display:flex;margin:0;border-bottom:1px solid #8883}dt{flex:0 0 "
    "11em;opacity:.7}dd{margin:0}"
    ".error,.warning,.undecidable{border-left:4px solid #d33;padding-left:.8em}"
    ".warning{border-color:#d90}.undecidable{border-color:#888}"
    "img{width:100%;min-height:48px;max-height:760px;image-rendering:pixelated}"
    "table{width:100%;border-collapse:collapse;text-align:right}tr{border-bottom:1px solid #8883}"
    "th{font-weight:400;opacity:.7}th:first-child{text-align:left}"
    ".note,figcaption{opacity:.7}figure{margin:1em 0}"
    "svg{width:100%}svg text{font-size:13px;fill:currentColor}.grid{stroke:#8884}"
    ".curve,.faint,.red,.green{fill:none;stroke:#2a7ad6;stroke-width:2}.faint{stroke-width:1;"
    "opacity:.22}"
    ".red{stroke:#d33}.green{stroke:#2a4}rect{fill:#2a7ad6}"
    ".limit{fill:#d334;stroke:#d33}";

void afe_html_escape(FILE *page, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(page, "&#%d;", *text);
        else
            putc(*text, page);
    }
}

static void element(FILE *page, const char *tag, const char *text)
{
    fprintf(page, "<%s>", tag);
    afe_html_escape(page, text);
    fprintf(page, "</%s>\n", tag);
}

FILE *afe_html_begin(const char *path, const char *title, afe_error *error)
{
    FILE *page = fopen(path, "w");
    if (!page) {
        afe_error_set(error, "%s", strerror(errno));
        return NULL;
    }

    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n",
          page);
    element(page, "title", title);
    fprintf(page, "<style>%s</style>\n", style_sheet);
    element(page, "h1", title);
    return page;
}

bool afe_html_end(FILE *page, afe_error *error)
{
    fputs("</html>\n", page);
    return afe_close_written(page, error);
}

void afe_html_heading(FILE *page, const char *text)
{
    element(page, "h2", text);
}

void afe_html_paragraph(FILE *page, const char *style, const char *format, ...)
{
    char text[1024];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(page, "<p class=\"%s\">", style);
    afe_html_escape(page, text);
    fputs("</p>\n", page);
}

void afe_html_fact(FILE *page, const char *name, const char *value)
{
    fputs("<dl>", page);
    element(page, "dt", name);
    element(page, "dd", value);
    fputs("</dl>\n", page);
}
