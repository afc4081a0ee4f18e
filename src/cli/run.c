#include "cli/run.h"

#include "cli/parser.h"
#include "cli/terminal.h"
#include "report/render.h"

#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static bool flush_stdout(afe_error *error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           afe_fail(error, "cannot write standard output: %s", strerror(errno));
}

static bool print_report(const afe_job *job, void *stream, afe_error *error)
{
    const afe_render_style style = {AFE_SPELL_AS_FLAG, afe_wants_colour(stream)};

    /* What the tool has sent to standard output goes first. */
    return flush_stdout(error) &&
           (job->is_stdout_for_json ? afe_render_json(&job->report, stream, style, error)
                                    : afe_render_text(&job->report, stream, style, error)) &&
           flush_stdout(error);
}

static int run_tool(const afe_command *command, const void *request, bool json, afe_error *error)
{
    int status = EXIT_CANNOT_RUN;
    afe_job job;

    afe_job_init(&job, cli_context());
    job.spelling = AFE_SPELL_AS_FLAG;
    job.is_stdout_for_json = json;

    const bool done = command->tool(request, &job, error);
    FILE *stream = command->streams_to_stdout || afe_job_uses_stdout(&job) ? stderr : stdout;
    cli_progress_end();
    if (done && job.cancellation == AFE_CANCEL_COMPLETES)
        cli_forget_interrupt();
    if (done && (!cli_is_interrupted() || job.cancellation != AFE_CANCEL_DISCARDS) &&
        afe_job_deliver(&job, print_report, stream, error))
        status = afe_report_has_errors(&job.report) ? EXIT_FINDINGS : EXIT_DONE;
    afe_job_free(&job);
    return status;
}

int cli_run_command(const afe_command *command, int argc, char **argv, afe_error *error)
{
    void *request = calloc(1, command->request_size);
    cli_words words = {.items = argv, .count = argc};
    cli_choices choices = {0};
    int status = EXIT_CANNOT_RUN;

    if (!request) {
        afe_error_set(error, "out of memory");
        return status;
    }
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is reported like a full disk */
    if (cli_parse_words(command, &words, request, &choices, error)) {
        if (choices.help)
            cli_print_help(command);
        status = choices.help ? EXIT_DONE : run_tool(command, request, choices.json, error);
    }
    cli_free_option_files(&words);
    free(request);
    return status;
}

/* A file's name may hold anything, and the message must stay one line of text. */
static void print_error(const char *program, afe_error *error)
{
    afe_spell_arguments(error->text, AFE_SPELL_AS_FLAG);
    for (char *c = error->text; *c; c++) {
        if (iscntrl((unsigned char)*c))
            *c = '?';
    }
    afe_render_message(program, error->text, stderr, (afe_render_style){0});
}

int cli_finish(const char *program, int status, afe_error *error)
{
    cli_pass_on_interrupt();
    if (status != EXIT_CANNOT_RUN && !flush_stdout(error))
        status = EXIT_CANNOT_RUN;
    if (status == EXIT_CANNOT_RUN)
        print_error(program, error);
    return status;
}
