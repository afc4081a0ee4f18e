/* The tool as a library calls it, with no command line. */
#include "report/render.h"
#include "support/test.h"
#include "tools/measure/measure.h"

#include <stdio.h>
#include <unistd.h>

/* Returns the report as text, or else the error, with arguments spelled as keywords. Free it. */
static char *run(const afe_measure_request *request, afe_context context)
{
    const afe_render_style style = {.spelling = AFE_SPELL_AS_KEYWORD};
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    afe_error error;
    afe_job job;

    require(stream, "out of memory");
    afe_job_init(&job, context);
    if (!afe_tool_measure(request, &job, &error) ||
        !afe_render_text(&job.report, stream, style, &error)) {
        afe_spell_arguments(error.text, style.spelling);
        fputs(error.text, stream);
    }
    afe_job_free(&job);
    fclose(stream);
    return text;
}

static void expect(afe_measure_request request, afe_context context, const char *words)
{
    char *text = run(&request, context);

    require(strstr(text, words), "no '%s' in: %s", words, text);
    free(text);
}

TEST(a_request_needs_exactly_one_subject)
{
    expect((afe_measure_request){0}, (afe_context){0}, "descriptor, ramp FILE, sine FILE and chip");
    expect((afe_measure_request){.ramp = "a", .sine = "b"}, (afe_context){0}, "give one of");
    expect((afe_measure_request){.ramp = "a", .ideal = true}, (afe_context){0}, "need chip");
}

TEST(the_report_spells_an_argument_as_its_caller_does)
{
    char path[] = "ramp-XXXXXX";
    const int descriptor = mkstemp(path);

    require(descriptor >= 0, "cannot write the ramp");
    for (int i = 0; i < 600 * 20; i++)
        dprintf(descriptor, "%d\n", i / 20);
    close(descriptor);
    expect((afe_measure_request){.ramp = path}, (afe_context){0}, "10 or more; give bits\n");
    remove(path);
}

static void count_parts(void *user, const char *what, size_t done, size_t total)
{
    assert_string_equal(what, "part");
    assert_int_equal(total, 3);
    *(size_t *)user = done;
}

static bool is_first_part(void *user)
{
    return *(const size_t *)user == 0;
}

TEST(the_caller_can_cancel_between_parts)
{
    size_t done = 0;

    expect((afe_measure_request){.chip = "xrd98l23", .parts = 3},
           (afe_context){count_parts, is_first_part, .user = &done}, "interrupted");
    assert_int_equal(done, 1);
}

RUN_TESTS(cmocka_unit_test(a_request_needs_exactly_one_subject),
          cmocka_unit_test(the_report_spells_an_argument_as_its_caller_does),
          cmocka_unit_test(the_caller_can_cancel_between_parts))
