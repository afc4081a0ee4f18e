/* Most inputs go through a whole command, so that all that a parser lets in is tried too. */
#include "cli/run.h"
#include "format/emva_descriptor.h"
#include "format/frame/frame_file.h"
#include "format/image/image.h"
#include "fuzz.h"

#include <afekit/linux.h>

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

enum { MOST_WORDS = 80, MOST_SAMPLES = 1 << 20 };

typedef struct command_line {
    char text[200];
    char *words[MOST_WORDS + 1];
    int count;
} command_line;

static void save(fuzz_input input)
{
    FILE *file = fopen(FUZZ_INPUT, "wb");

    fuzz_require(file && fwrite(input.bytes, 1, input.size, file) == input.size &&
                     fclose(file) == 0,
                 "the input can be saved");
}

/* An underscore stands for a blank inside a word. */
static void split(command_line *line, const char *text)
{
    char *rest = NULL;

    *line = (command_line){0};
    snprintf(line->text, sizeof line->text, "%s", text);
    for (char *word = strtok_r(line->text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        line->words[line->count++] = word;
        if (strchr(word, '_'))
            *strchr(word, '_') = ' ';
    }
}

static void run(command_line *line)
{
    static const afe_command *const commands[] = {&afe_check_command, &afe_digitize_command,
                                                  &afe_doctor_command, &afe_regs_command};
    afe_error error = {""};
    size_t i = 0;

    while (strcmp(commands[i]->name, line->text) != 0)
        i++;
    optind = 0;
    const int status = cli_run_command(commands[i], line->count, line->words, &error);
    fuzz_require(status != EXIT_CANNOT_RUN || error.text[0], "a refusal has a reason");
    fuzz_require(status != EXIT_CANNOT_RUN ||
                     (strcmp(error.text, "out of memory") != 0 &&
                      strcmp(error.text, "a result has no form in JSON") != 0),
                 "a result can be printed");
}

static void run_text(const char *command)
{
    command_line line;

    split(&line, command);
    run(&line);
}

void fuzz_command(const char *command, fuzz_input input)
{
    save(input);
    run_text(command);
}

static void add_member(zip_t *archive, const char *name, const uint8_t *bytes, size_t size)
{
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, bytes, size, 0), 0);

    fuzz_require(index >= 0 &&
                     zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0) == 0,
                 "a member can be added");
}

/*
 * Checksums would stop nearly all changes. An input that is no archive is therefore packed as one,
 * with two members that a form feed separates.
 */
static void run_packed(const char *command, fuzz_input input, const char *first, const char *second)
{
    const uint8_t *feed = memchr(input.bytes, '\f', input.size);

    if (!feed || input.bytes[0] == 'P') {
        fuzz_command(command, input);
        return;
    }

    const size_t length = (size_t)(feed - input.bytes);
    zip_t *archive = zip_open(FUZZ_INPUT, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    fuzz_require(archive, "an archive can be made");
    add_member(archive, first, input.bytes, length);
    add_member(archive, second, feed + 1, input.size - length - 1);
    fuzz_require(zip_close(archive) == 0, "the archive can be saved");
    run_text(command);
}

void fuzz_session(const char *command, fuzz_input input)
{
    run_packed(command, input, "metadata", "logic-1-1");
}

void fuzz_ila(const char *command, fuzz_input input)
{
    run_packed(command, input, "waveform.vcd", "waveform.csv");
}

void fuzz_npz(const char *command, fuzz_input input)
{
    run_packed(command, input, "times.npy", "pixels.npy");
}

/* The folder does not exist, so no device is ever opened. */
static void try_device(const char *settings)
{
    char spec[300];
    char why[200] = "";

    snprintf(spec, sizeof spec, "absent/gpiochip0,%s", settings);
    fuzz_require(!afe_linux_open(spec, why, sizeof why) && why[0], "a refusal has a reason");
}

/* A line's first letter picks the option whose value follows. No line becomes an option itself. */
void fuzz_words(const char *command, fuzz_input input)
{
    static char options[][12] = {"--set", "--param", "--signal-mv"};
    static const char letters[] = "spm";
    char *text = strndup((const char *)input.bytes, input.size);
    char *rest = NULL;
    command_line line;

    fuzz_require(text, "there is memory");
    split(&line, command);
    for (char *word = strtok_r(text, "\n", &rest); word && line.count + 2 <= MOST_WORDS;
         word = strtok_r(NULL, "\n", &rest)) {
        const char *letter = strchr(letters, word[0]);
        if (letter)
            line.words[line.count++] = options[letter - letters];
        if (word[0] == 'd')
            try_device(word + 1);
        else if (letter || word[1] != '-')
            line.words[line.count++] = word + 1;
    }
    run(&line);
    free(text);
}

void fuzz_picture(const char *unused, fuzz_input input)
{
    afe_error error = {""};
    afe_image_info info = {0};

    (void)unused;
    save(input);
    afe_image_reader *reader = afe_image_open(FUZZ_INPUT, &info, &error);
    bool is_sound = reader != NULL;
    for (size_t y = 0; is_sound && y < info.height && y * info.width < MOST_SAMPLES; y++)
        is_sound = afe_image_read_row(reader, &error) != NULL;
    fuzz_require(is_sound || error.text[0], "a refusal has a reason");
    afe_image_close(reader);
}

/* Without the doctor's analysis, far more tables are tried. The size picks the options. */
void fuzz_text_frame(const char *unused, fuzz_input input)
{
    const afe_frame_hints hints = {.column = input.size % 8 == 0 ? 2 : 0,
                                   .width = input.size % 8 == 1 ? 12 : 0};
    afe_error error = {""};
    afe_frame frame;

    (void)unused;
    save(input);
    if (afe_frame_read(&frame, FUZZ_INPUT, &hints, &error))
        fuzz_require(frame.form[0] && afe_frame_count(&frame) > 0, "a frame has a form and values");
    else
        fuzz_require(error.text[0], "a refusal has a reason");
    afe_frame_free(&frame);
}

/* The frames that it names are not opened: they could be any file of this machine. */
void fuzz_descriptor(const char *unused, fuzz_input input)
{
    afe_error error = {""};

    (void)unused;
    save(input);
    afe_emva_descriptor *descriptor = afe_emva_descriptor_read(FUZZ_INPUT, &error);
    fuzz_require(descriptor || error.text[0], "a refusal has a reason");
    for (size_t i = 0; descriptor && i < descriptor->series_count; i++)
        fuzz_require(descriptor->series[i].first_image + descriptor->series[i].image_count <=
                         descriptor->image_count,
                     "a series has only frames that are listed");
    afe_emva_descriptor_free(descriptor);
}
