/*
 * Fails each of a command's allocations in turn, and each start of a thread. The linker's --wrap
 * sends afekit's calls here. Allocations inside the picture and ZIP libraries are not failed.
 */
#include "cli/run.h"
#include "support/test.h"

#include <afekit/host_bench.h>
#include <afekit/linux.h>
#include <afekit/tools.h>

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <glob.h>
#include <kiss_fftr.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_long calls_left; /* before the one that fails */
static atomic_long live_blocks;

static bool may_go_on(void)
{
    if (calls_left-- != 0)
        return true;
    errno = ENOMEM;
    return false;
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    type wrap_##name parameters

WRAP(void *, malloc, (size_t size))
{
    return may_go_on() ? counted(real_malloc(size)) : NULL;
}

WRAP(void *, calloc, (size_t count, size_t size))
{
    return may_go_on() ? counted(real_calloc(count, size)) : NULL;
}

WRAP(void *, realloc, (void *block, size_t size))
{
    if (!block)
        return wrap_malloc(size);
    return may_go_on() ? real_realloc(block, size) : NULL;
}

WRAP(char *, strdup, (const char *text))
{
    return may_go_on() ? counted(real_strdup(text)) : NULL;
}

WRAP(void *, kiss_fft_alloc, (int size, int inverse, void *room, size_t *length))
{
    return may_go_on() ? counted(real_kiss_fft_alloc(size, inverse, room, length)) : NULL;
}

WRAP(void *, kiss_fftr_alloc, (int size, int inverse, void *room, size_t *length))
{
    return may_go_on() ? counted(real_kiss_fftr_alloc(size, inverse, room, length)) : NULL;
}

WRAP(void, free, (void *block))
{
    live_blocks -= block != NULL;
    real_free(block);
}

WRAP(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *how, void *(*run)(void *), void *context))
{
    return may_go_on() ? real_pthread_create(thread, how, run, context) : EAGAIN;
}

typedef struct outcome {
    int status;
    afe_error error;
    bool met_failure;
    size_t file_count;
    uint64_t hash; /* of what it printed and wrote */
} outcome;

/* Outputs are named out.*, and are taken away again. A draft that is left counts as one. */
static void collect_files(outcome *o)
{
    glob_t found;

    assert_int_equal(glob("out.*", 0, NULL, &found), 0);
    glob(".afekit-*", GLOB_APPEND, NULL, &found);
    o->file_count = found.gl_pathc;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        require(file, "cannot read %s", found.gl_pathv[i]);
        for (int c = getc(file); c != EOF; c = getc(file))
            o->hash = o->hash * 1000003 + (uint64_t)c + 1;
        fclose(file);
        remove(found.gl_pathv[i]);
    }
    globfree(&found);
}

static outcome run(const afe_command *command, const char *line, long failing_call)
{
    char text[300];
    char *words[32] = {text};
    char *rest = NULL;
    int count = 0;
    outcome o = {0};

    snprintf(text, sizeof text, "%s %s", command->name, line);
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        words[count++] = word;

    fflush(stdout);
    const int terminal = dup(STDOUT_FILENO);
    const int printed = open("out.printed", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    dup2(printed, STDOUT_FILENO);
    optind = 0;
    live_blocks = 0;
    calls_left = failing_call;
    o.status = cli_run_command(command, count, words, &o.error);
    o.met_failure = failing_call >= 0 && calls_left < 0;
    calls_left = -1;
    fflush(stdout);
    dup2(terminal, STDOUT_FILENO);
    close(terminal);
    close(printed);

    require(live_blocks == 0, "%s: %ld blocks leak if call %ld fails", line, live_blocks,
            failing_call);
    collect_files(&o);
    return o;
}

static void make(const afe_command *command, const char *line)
{
    const outcome o = run(command, line, -1);
    require(o.status != EXIT_CANNOT_RUN, "%s: %s", line, o.error.text);
}

/* It ends with the reason and no output, or does without and gives the same result. */
static void survives(const afe_command *command, const char *line)
{
    const outcome sound = run(command, line, -1);
    long refusals = 0;

    require(sound.status != EXIT_CANNOT_RUN, "%s: %s", line, sound.error.text);
    for (long call = 0;; call++) {
        const outcome o = run(command, line, call);
        const bool is_refused = o.status == EXIT_CANNOT_RUN && o.file_count == 1 && o.hash == 0 &&
                                strstr(o.error.text, "memory");

        require(is_refused || (o.status == sound.status && o.hash == sound.hash),
                "%s: status %d and '%s' if call %ld fails", line, o.status, o.error.text, call);
        refusals += is_refused;
        if (!o.met_failure)
            break;
    }
    assert_true(refusals > 0);
}

static void write_text(const char *name, const char *text)
{
    FILE *file = fopen(name, "w");
    require(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", name);
}

#define PICTURE "P3 3 2 9  1 2 3 9 8 7 0 5 0  4 4 4 9 0 0 0 0 9\n"

TEST(scan)
{
    write_text("in.ppm", PICTURE);
    survives(&afe_scan_command, "in.ppm -o out.png --threads 3 --json");
    survives(&afe_scan_command, "in.ppm -o out.tif --chip xrd9855 --no-calibrate --trace out.vcd");
    survives(&afe_scan_command,
             "in.ppm -o out.fits --sensor cis --raw --fault byte-slip --report out.html");
    survives(&afe_scan_command, "in.ppm -o out.ppm --link isl34341 --no-calibrate");
}

TEST(check)
{
    write_text("in.ppm", PICTURE);
    write_text("in.csv", "Time [s],CS,SCK,MOSI\n0,1,0,0\n1e-6,0,0,1\n2e-6,0,1,1\n3e-6,1,0,0\n");
    make(&afe_scan_command, "in.ppm -o /dev/null --chip ad9826 --no-calibrate --trace in.vcd");
    survives(&afe_check_command, "in.vcd --sensor ccd-rgb -o out.png --report out.html");
    survives(&afe_check_command, "in.csv --json");
    survives(&afe_check_command, "in.csv --list --json");
}

TEST(digitize)
{
    static const double pixel_v[] = {5.5, 5.4, 5, 5, 5, 5, 4.6, 4.2, 4.2, 4.2, 4.2, 4.6};
    FILE *file = fopen("in.wave", "w");

    require(file, "cannot write the waveform");
    for (size_t i = 0; i < 12 * COUNT(pixel_v); i++)
        fprintf(file, "%zue-8,%g\n", i, pixel_v[i % COUNT(pixel_v)]);
    fclose(file);
    survives(&afe_digitize_command, "in.wave --chip ad9826 -o out.png --report out.html --json");
}

TEST(doctor_and_measure)
{
    FILE *file = fopen("in.txt", "w");

    require(file, "cannot write the record");
    for (int i = 0; i < 4096; i++)
        fprintf(file, "%.0f\n", 31.5 + 31.4 * sin(i * 0.1234));
    fclose(file);
    survives(&afe_doctor_command, "in.txt in.txt -o out.npy --report out.html");
    survives(&afe_doctor_command, "in.txt --width 64 --chip ad9826 --json");
    write_text("in.ppm", PICTURE);
    make(&afe_doctor_command, "in.ppm -o in.fits");
    survives(&afe_doctor_command, "in.fits -o out.fits");
    make(&afe_doctor_command, "in.ppm -o in.tif");
    survives(&afe_doctor_command, "in.tif -o out.tif");
    survives(&afe_measure_command, "--sine in.txt -o out.csv --report out.html --json");
    survives(&afe_measure_command, "in.txt --width 509 -o out.csv --report out.html --json");
    survives(&afe_measure_command, "--chip xrd98l23 --report out.html");
}

TEST(clocks)
{
    survives(&afe_clocks_command,
             "--sensor ccd-mono --width 8 --for table -o code --trace out.vcd");
    survives(&afe_clocks_command, "--sensor tsl1401 --chip adc --report out.html --json");
    survives(&afe_clocks_command, "--sensor tsl1401 --pixel-rate 20MHz");
}

TEST(the_rest)
{
    survives(&afe_regs_command, "ad9826 0=0xD8 --set gain=2 --json");
    survives(&afe_chips_command, "--json");
    survives(&afe_link_command, "--report out.html");
}

/* No call is checked, so each must cope with what the one before has left. */
TEST(the_commands_as_functions)
{
    static const uint8_t pixels[4][64] = {{1, 2, 3}};

    for (const char *const *command = (const char *[]){"scan", "doctor", NULL}; *command;
         command++) {
        for (long call = 0, has_failed = 1; has_failed; call++) {
            live_blocks = 0;
            calls_left = call;
            afe_request *request = afe_request_create(*command);
            afe_request_set_array(request, NULL, pixels, "u1", 2, (size_t[]){4, 64}, NULL);
            afe_request_set(request, "chip", "ad9826");
            afe_request_keep_image(request);
            afe_result *result = afe_run(request);
            const char *error = afe_result_error(result);

            has_failed = calls_left < 0;
            calls_left = -1;
            require(error ? has_failed && strstr(error, "memory")
                          : afe_result_image(result, NULL, NULL) != NULL,
                    "%s: '%s' if call %ld fails", *command, error, call);
            afe_result_destroy(result);
            afe_request_destroy(request);
            assert_int_equal(live_blocks, 0);
        }
    }
}

TEST(the_public_constructors)
{
    const afe_model_setup setup = {.ideal = true};
    char why[100] = "";

    for (long call = 0; call < 2; call++) {
        live_blocks = 0;
        calls_left = call;
        assert_null(afe_host_bench_create(afe_part_named("ad9826"), &setup));
        assert_int_equal(live_blocks, 0);
    }
    calls_left = 0;
    assert_null(afe_linux_open("absent/i2c-1", why, sizeof why));
    assert_string_equal(why, "out of memory");
}

RUN_TESTS(cmocka_unit_test(scan), cmocka_unit_test(check), cmocka_unit_test(digitize),
          cmocka_unit_test(doctor_and_measure), cmocka_unit_test(clocks),
          cmocka_unit_test(the_rest), cmocka_unit_test(the_commands_as_functions),
          cmocka_unit_test(the_public_constructors))
