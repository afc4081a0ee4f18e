/* Findings as text, JSON and HTML, and the exit status that they make. */
#include "base/quantity.h"
#include "cli/cli.h"
#include "format/html.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static const char *const severity_names[] = {[AFE_SEVERITY_WARNING] = "warning",
                                             [AFE_SEVERITY_ERROR] = "error",
                                             [AFE_SEVERITY_UNDECIDABLE] = "undecidable"};

typedef struct sentence {
    char text[400];
} sentence;

static const char *remedy_for(const afe_finding *finding)
{
    const bool is_about_capture = finding->first_time_ps == AFE_NO_TIME;

    return finding->severity == AFE_SEVERITY_UNDECIDABLE && !is_about_capture
               ? "The samples are too far apart to tell. Capture faster."
               : finding->remedy;
}

static sentence spelt_remedy(const afe_finding *finding)
{
    sentence result;

    snprintf(result.text, sizeof result.text, "%s", remedy_for(finding));
    afe_spell_arguments(result.text, AFE_SPELL_AS_FLAG);
    return result;
}

static sentence describe(const afe_finding *finding)
{
    const char *doubt = remedy_for(finding) != finding->remedy ? "perhaps " : "";
    sentence result;

    if (finding->unit && !isnan(finding->limit))
        snprintf(result.text, sizeof result.text, "%s%s (%.6g %s, limit %.6g)", doubt,
                 finding->problem, finding->measured, finding->unit, finding->limit);
    else
        snprintf(result.text, sizeof result.text, "%s%s", doubt, finding->problem);
    return result;
}

void cli_print_finding(FILE *stream, const afe_finding *finding)
{
    fprintf(stream, "%s%s%s %s: %s",
            cli_paint(stream, finding->severity == AFE_SEVERITY_ERROR ? CLI_RED : CLI_YELLOW),
            severity_names[finding->severity], cli_paint(stream, CLI_PLAIN), finding->rule,
            describe(finding).text);
    if (finding->count > 1)
        fprintf(stream, ", %" PRIu64 " times", finding->count);
    if (finding->first_time_ps != AFE_NO_TIME)
        fprintf(stream, ", %sat %s", finding->count > 1 ? "first " : "",
                afe_format_quantity((double)finding->first_time_ps * 1e-12, "s").text);
    fprintf(stream, "\n    %s\n", spelt_remedy(finding).text);
}

void cli_print_findings(FILE *stream, const afe_findings *findings)
{
    if (findings->count == 0)
        fputs("No findings.\n", stream);
    for (size_t i = 0; i < findings->count; i++)
        cli_print_finding(stream, &findings->items[i]);
}

void cli_html_findings(FILE *page, const afe_findings *findings)
{

    if (findings->count == 0)
        afe_html_paragraph(page, "note", "No findings.");
    for (size_t i = 0; i < findings->count; i++) {
        const afe_finding *finding = &findings->items[i];
        afe_html_paragraph(page, severity_names[finding->severity], "%s %s: %s. %s",
                           severity_names[finding->severity], finding->rule, describe(finding).text,
                           spelt_remedy(finding).text);
    }
}

bool cli_flush(afe_error *error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           afe_fail(error, "cannot write standard output: %s", strerror(errno));
}

int cli_exit_status(const afe_findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (findings->items[i].severity == AFE_SEVERITY_ERROR)
            return EXIT_FINDINGS;
    }
    return EXIT_DONE;
}

static json_t *finding_json(const afe_finding *finding)
{
    json_t *object =
        json_pack("{ss ss sI so ss}", "rule", finding->rule, "severity",
                  severity_names[finding->severity], "count", (json_int_t)finding->count, "message",
                  json_sprintf("%s. %s", describe(finding).text, spelt_remedy(finding).text),
                  "remedy", spelt_remedy(finding).text);

    if (finding->first_time_ps != AFE_NO_TIME)
        json_object_set_new(object, "time_ns", json_real((double)finding->first_time_ps / 1000));
    if (finding->unit)
        json_object_update_new(object,
                               json_pack("{sf so* ss}", "measured", finding->measured, "limit",
                                         json_real(finding->limit), "unit", finding->unit));
    return object;
}

json_t *cli_findings_json(const afe_findings *findings)
{
    json_t *list = json_array();

    for (size_t i = 0; i < findings->count; i++)
        list = cli_json_append(list, finding_json(&findings->items[i]));
    return list;
}
