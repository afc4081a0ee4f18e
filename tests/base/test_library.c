/* Loading a library at its first use, with the C library's mathematics as the example. */
#include "base/library.h"
#include "support/test.h"

#include <pthread.h>

#define cube_root cbrt /* as CFITSIO's long names stand for its short ones */
#define FUNCTIONS(X) X(cube_root) X(hypot)

static struct {
    FUNCTIONS(AFE_FUNCTION_POINTER)
} maths;
static const char *const names[] = {FUNCTIONS(AFE_FUNCTION_NAME) NULL};
static afe_library present = {"libm.so.6", "/absent", "libc6", names, &maths, false};

static void *load_and_call(void *result)
{
    afe_error error;

    if (afe_library_load(&present, &error))
        *(long *)result = lround(maths.hypot(maths.cube_root(27), 4));
    return NULL;
}

TEST(threads_may_load_at_once)
{
    pthread_t threads[4];
    long results[COUNT(threads)] = {0};

    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, load_and_call, &results[i]), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(results[i], 5);
    }
}

static void is_refused(afe_library library, const char *cause)
{
    for (int attempt = 0; attempt < 2; attempt++) {
        afe_error error = {""};

        assert_false(afe_library_load(&library, &error));
        require(strstr(error.text, "needs the package example1") && strstr(error.text, cause), "%s",
                error.text);
    }
}

TEST(what_is_missing_is_named_with_its_package)
{
    static const char *const later_names[] = {"added_later", NULL};

    is_refused((afe_library){"libabsent.so.1", "/absent", "example1", names, &maths, false},
               "libabsent.so.1");
    is_refused((afe_library){"libm.so.6", "/absent", "example1", later_names, &maths, false},
               "added_later");
}

RUN_TESTS(cmocka_unit_test(threads_may_load_at_once),
          cmocka_unit_test(what_is_missing_is_named_with_its_package))
