#include "cli/live_view.h"

#include "base/clock.h"
#include "report/render.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DRAWING_INTERVAL_S 0.05
#define PRINTING_INTERVAL_S 0.5

#define ERASE_TO_LINE_END "\033[K"
#define CURSOR_UP "\r\033[%dA"
#define ERASE_BELOW "\033[J"
#define RED "\033[31m"
#define PLAIN "\033[0m"

enum { MOST_ROWS = 16, MOST_COLUMNS = 400, STEPS_PER_ROW = 8, FIGURES_SIZE = 160 };

static double next_s;
static int drawn_rows;

static void write_figures(char *text, const afe_line_view *view, const afe_peak *peak)
{
    snprintf(text, FIGURES_SIZE, "%speak %u at pixel %zu, line %" PRIu64 ", %" PRIu64 " lost",
             peak->is_saturated ? "SATURATED: " : "", peak->code, peak->pixel, view->lines,
             view->lost_lines);
}

/* A column shows the brightest of its samples, so that no narrow line is missed. */
static double brightest_in(const afe_line_view *view, const afe_peak *peak, int column, int columns)
{
    const afe_span lit = view->info->lit;
    size_t i = lit.count * (size_t)column / (size_t)columns;
    unsigned most = 0;

    do {
        const unsigned brightness =
            afe_brightness(view->info, peak->top_code, view->codes[lit.first + i]);
        most = brightness > most ? brightness : most;
    } while (++i < lit.count * (size_t)(column + 1) / (size_t)columns);
    return (double)most / peak->top_code;
}

static bool has_utf8(void)
{
    static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};

    for (size_t i = 0; i < AFE_COUNT(names); i++) {
        const char *locale = getenv(names[i]);
        if (locale && *locale)
            return strstr(locale, "UTF-8") || strstr(locale, "utf8");
    }
    return false;
}

static void draw_bars(FILE *screen, const double *heights, int columns, int rows)
{
    static const char *const blocks[] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    static const char *const letters[] = {" ", "_", "_", ".", ".", ":", ":", "#", "#"};
    const char *const *marks = has_utf8() ? blocks : letters;

    for (int row = rows - 1; row >= 0; row--) {
        for (int column = 0; column < columns; column++)
            fputs(marks[lround(STEPS_PER_ROW * fmax(0, fmin(1, heights[column] * rows - row)))],
                  screen);
        fputs(ERASE_TO_LINE_END "\n", screen);
    }
}

/* The scale is the converter's range and never changes, so that a better focus shows as a higher
 * bar. */
static void draw(FILE *screen, const afe_line_view *view, const afe_peak *peak, const char *figures)
{
    struct winsize size = {0};
    double heights[MOST_COLUMNS];

    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col < 2 || size.ws_row < 4)
        size = (struct winsize){.ws_row = 24, .ws_col = 80};

    const int columns = size.ws_col <= MOST_COLUMNS ? size.ws_col - 1 : MOST_COLUMNS;
    const int rows = size.ws_row - 3 < MOST_ROWS ? size.ws_row - 3 : MOST_ROWS;
    const afe_span lit = view->info->lit;
    const size_t peak_column =
        (peak->pixel * view->info->colours - lit.first) * (size_t)columns / lit.count;
    const bool is_red = peak->is_saturated && afe_wants_colour(stderr);

    for (int column = 0; column < columns; column++)
        heights[column] = brightest_in(view, peak, column, columns);
    if (drawn_rows > 0)
        fprintf(screen, CURSOR_UP, drawn_rows);
    draw_bars(screen, heights, columns, rows);
    fprintf(screen, "%s%*s" ERASE_TO_LINE_END "\n%.*s%s" ERASE_BELOW "\n", is_red ? RED : "",
            (int)peak_column + 1, peak->is_saturated ? "!" : "^", columns, figures,
            is_red ? PLAIN : "");
    drawn_rows = rows + 2;
}

void cli_show_line(void *user, const afe_line_view *view)
{
    const bool is_drawn = afe_is_terminal(stderr);
    char figures[FIGURES_SIZE];
    char *drawing = NULL;
    size_t size = 0;

    (void)user;
    if (afe_monotonic_s() < next_s)
        return;
    next_s = afe_monotonic_s() + (is_drawn ? DRAWING_INTERVAL_S : PRINTING_INTERVAL_S);

    const afe_peak peak = afe_find_peak(view->info, view->codes);
    write_figures(figures, view, &peak);

    /* In one piece, it does not flicker. */
    FILE *screen = is_drawn ? open_memstream(&drawing, &size) : NULL;
    if (!screen) {
        fprintf(stderr, "%s\n", figures);
        return;
    }
    draw(screen, view, &peak, figures);
    if (fclose(screen) == 0)
        fputs(drawing, stderr);
    free(drawing);
}

void cli_end_live_view(void)
{
    if (drawn_rows > 0)
        fprintf(stderr, CURSOR_UP ERASE_BELOW, drawn_rows);
    drawn_rows = 0;
}
