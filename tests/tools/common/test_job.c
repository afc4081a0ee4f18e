/* A job's files replace the earlier ones only when everything else has succeeded. */
#include "support/test.h"
#include "tools/common/job.h"

#include <unistd.h>

typedef struct caller {
    bool cancels;
    bool can_present;
    bool saw_page;
    char page[64];
} caller;

static bool should_continue(void *user)
{
    return !((caller *)user)->cancels;
}

static bool present(const afe_job *job, void *user, afe_error *error)
{
    caller *c = user;

    c->saw_page = access(job->page.name, F_OK) == 0;
    return c->can_present || afe_fail(error, "no room");
}

/* Returns the error, which is empty if the page was delivered. */
static afe_error deliver(caller c)
{
    char folder[] = "job-XXXXXX";
    const bool cancels = c.cancels;
    afe_error error = {""};
    afe_job job;

    assert_non_null(mkdtemp(folder));
    snprintf(c.page, sizeof c.page, "%s/page.html", folder);
    c.cancels = false;
    afe_job_init(&job, (afe_context){.should_continue = should_continue, .user = &c});
    assert_true(afe_job_open_page(&job, c.page, &error));
    c.cancels = cancels;

    const bool done = afe_job_deliver(&job, present, &c, &error);
    afe_job_free(&job);
    assert_false(c.saw_page);
    assert_int_equal(unlink(c.page) == 0, done);
    assert_int_equal(rmdir(folder), 0); /* so no draft is left */
    return error;
}

TEST(the_page_appears_after_the_report_is_shown)
{
    assert_string_equal(deliver((caller){.can_present = true}).text, "");
}

TEST(nothing_appears_if_the_report_cannot_be_shown)
{
    assert_string_equal(deliver((caller){.can_present = false}).text, "no room");
}

TEST(nothing_appears_if_the_caller_cancels)
{
    assert_string_equal(deliver((caller){.cancels = true, .can_present = true}).text,
                        "interrupted");
}

RUN_TESTS(cmocka_unit_test(the_page_appears_after_the_report_is_shown),
          cmocka_unit_test(nothing_appears_if_the_report_cannot_be_shown),
          cmocka_unit_test(nothing_appears_if_the_caller_cancels))
