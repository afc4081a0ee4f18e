/* afekit check --list */
#include "base/quantity.h"
#include "cli/check.h"

#include <inttypes.h>

static json_t *channels_json(const afe_capture *capture)
{
    json_t *list = json_array();

    for (const afe_capture_channel *c = capture->channels;
         c < capture->channels + capture->channel_count; c++)
        list = cli_json_append(list, json_pack("{ss sI ss sI}", "name", c->name, "edges",
                                               (json_int_t)capture->signals[c->signal].edges,
                                               "scope", c->scope, "width", (json_int_t)c->width));
    return list;
}

static void print_channels(const afe_capture *capture)
{
    printf("%s, %zu channel%s", capture->format_name, capture->channel_count,
           capture->channel_count == 1 ? "" : "s");
    if (capture->has_time_base)
        printf(
            ", %s",
            afe_format_quantity((double)(capture->end_ps - capture->start_ps) * 1e-12, "s").text);
    if (capture->period_s > 0)
        printf(" at %s", afe_format_quantity(1 / capture->period_s, "Hz").text);
    printf("\n%10s  channel\n", "edges");

    for (const afe_capture_channel *c = capture->channels;
         c < capture->channels + capture->channel_count; c++) {
        printf("%10" PRIu64 "  %s%s%s", capture->signals[c->signal].edges, c->scope,
               c->scope[0] ? "." : "", c->name);
        if (c->width > 1)
            printf("[%ld:%ld]", c->left, c->right);
        putchar('\n');
    }
}

int cli_list_channels(afe_capture *capture, bool json, afe_error *error)
{
    afe_findings findings = {0};

    if (!afe_capture_play(capture, NULL, NULL, error))
        return EXIT_CANNOT_RUN;
    if (capture->is_cut)
        afe_flag(&findings, &afe_truncated_rule, capture->end_ps);
    if (json)
        return cli_print_json(json_pack("{so}", "channels", channels_json(capture)), &findings,
                              error);
    print_channels(capture);
    if (findings.count > 0)
        cli_print_findings(stdout, &findings);
    return EXIT_DONE;
}
