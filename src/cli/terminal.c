/* Colour, progress and Ctrl-C. */
#include "cli/cli.h"
#include "report/render.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PROGRESS_DELAY_S 0.5
#define PROGRESS_INTERVAL_S 0.1

static volatile sig_atomic_t caught_signal;
static double next_progress_s;
static bool progress_shown;

const char *cli_paint(FILE *stream, cli_colour colour)
{
    static const char *const codes[] = {
        [CLI_PLAIN] = "\033[0m", [CLI_RED] = "\033[1;31m", [CLI_YELLOW] = "\033[1;33m"};

    return afe_wants_colour(stream) ? codes[colour] : "";
}

void cli_progress(const char *what, size_t done, size_t total)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double now_s = (double)now.tv_sec + (double)now.tv_nsec * 1e-9;

    if (next_progress_s == 0)
        next_progress_s = now_s + PROGRESS_DELAY_S;
    if (now_s < next_progress_s)
        return;
    next_progress_s = now_s + PROGRESS_INTERVAL_S;
    if (!afe_is_terminal(stderr))
        return;
    fprintf(stderr, "\r%s %zu of %zu (%zu %%)", what, done, total, done * 100 / total);
    progress_shown = true;
}

void cli_progress_end(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

static void on_signal(int number)
{
    caught_signal = number;
}

void cli_catch_interrupts(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    /* Without SA_RESTART, a read that waits on a pipe returns too. */
    struct sigaction action = {.sa_handler = on_signal};
    struct sigaction earlier;

    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        if (sigaction(numbers[i], NULL, &earlier) == 0 && earlier.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    signal(SIGPIPE, SIG_IGN); /* the write fails instead */
}

bool cli_interrupted(void)
{
    return caught_signal != 0;
}

bool cli_should_continue(void)
{
    return !cli_interrupted();
}

bool cli_is_interrupted(void)
{
    return caught_signal != 0;
}

static void show_progress(void *user, const char *what, size_t done, size_t total)
{
    (void)user;
    cli_progress(what, done, total);
}

static bool should_continue(void *user)
{
    static bool is_catching;

    (void)user;
    if (!is_catching)
        cli_catch_interrupts();
    is_catching = true;
    return !cli_is_interrupted();
}

static void show_notice(void *user, const char *text)
{
    (void)user;
    cli_progress_end();
    fprintf(stderr, "afekit: %s\n", text);
}

afe_context cli_context(void)
{
    return (afe_context){show_progress, should_continue, show_notice, NULL};
}

void cli_pass_on_interrupt(void)
{
    if (!caught_signal)
        return;
    signal(caught_signal, SIG_DFL);
    raise(caught_signal);
}
