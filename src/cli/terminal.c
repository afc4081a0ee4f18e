#include "cli/terminal.h"

#include "base/clock.h"
#include "cli/live_view.h"
#include "report/render.h"

#include <signal.h>

#define PROGRESS_DELAY_S 0.5
#define PROGRESS_INTERVAL_S 0.1

#define ERASE_LINE "\r\033[K"

static bool is_catching_signals;
static volatile sig_atomic_t caught_signal;
static double next_progress_s;
static bool is_progress_shown;

static void show_progress(void *user, const char *what, size_t done, size_t total)
{
    const double now_s = afe_monotonic_s();

    (void)user;
    if (next_progress_s == 0)
        next_progress_s = now_s + PROGRESS_DELAY_S;
    if (now_s < next_progress_s)
        return;
    next_progress_s = now_s + PROGRESS_INTERVAL_S;
    if (!afe_is_terminal(stderr))
        return;
    fprintf(stderr, "\r%s %zu", what, done);
    if (total > 0)
        fprintf(stderr, " of %zu (%zu %%)", total, done * 100 / total);
    is_progress_shown = true;
}

void cli_progress_end(void)
{
    if (is_progress_shown)
        fputs(ERASE_LINE, stderr);
    is_progress_shown = false;
    cli_end_live_view();
}

static void show_notice(void *user, const char *text)
{
    (void)user;
    cli_progress_end();
    afe_render_message("afekit", text, stderr, (afe_render_style){0});
}

static void on_signal(int number)
{
    caught_signal = number;
}

static void catch_signals(void)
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
    is_catching_signals = true;
}

static bool should_continue(void *user)
{
    (void)user;
    if (!is_catching_signals)
        catch_signals();
    return !cli_is_interrupted();
}

afe_context cli_context(void)
{
    return (afe_context){show_progress, should_continue, show_notice, NULL, cli_show_line};
}

bool cli_is_interrupted(void)
{
    return caught_signal != 0;
}

void cli_forget_interrupt(void)
{
    caught_signal = 0;
}

void cli_pass_on_interrupt(void)
{
    if (!caught_signal)
        return;
    signal(caught_signal, SIG_DFL);
    raise(caught_signal);
}
