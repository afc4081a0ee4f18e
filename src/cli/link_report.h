/* A link's figures, as text, as JSON and as a page. */
#ifndef AFEKIT_CLI_LINK_REPORT_H
#define AFEKIT_CLI_LINK_REPORT_H

#include "cli/cli.h"
#include "sim/link/transport.h"

void cli_print_link(FILE *stream, const afe_transport *transport);
json_t *cli_link_json(const afe_transport *transport);
bool cli_write_link_report(const char *path, const afe_transport *transport,
                           const afe_findings *findings, afe_error *error);

#endif
