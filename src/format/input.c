#include "format/input.h"

#include "format/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

FILE *afe_spool_open(afe_error *error)
{
    const char *given = getenv("TMPDIR");
    const char *folder = given && *given ? given : "/tmp";
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%s/afekit-XXXXXX", folder);
    const int descriptor = mkstemp(path);
    FILE *spool = descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "w+b") : NULL;
    if (spool)
        return spool;

    afe_error_set(error, "cannot make a temporary file in %s: %s", folder, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return NULL;
}

bool afe_spool_rewind(FILE *spool, afe_error *error)
{
    return (fflush(spool) == 0 && !ferror(spool) && fseek(spool, 0, SEEK_SET) == 0) ||
           afe_fail(error, "cannot write a temporary file; is the disk under $TMPDIR full?");
}

static bool make_seekable(afe_input *input, afe_error *error)
{
    FILE *pipe = input->file;

    input->file = afe_spool_open(error);
    const bool copied =
        input->file &&
        (afe_copy_stream(pipe, input->file) || afe_fail(error, "%s", strerror(errno))) &&
        afe_spool_rewind(input->file, error);
    if (pipe != stdin)
        fclose(pipe);
    return copied;
}

static bool read_head(afe_input *input, afe_error *error)
{
    memset(input->head, 0, sizeof input->head);
    return fread(input->head, 1, sizeof input->head - 1, input->file) > 0 ||
           afe_fail(error, "%s", ferror(input->file) ? strerror(errno) : "the file is empty");
}

bool afe_input_open(afe_input *input, const char *name, afe_error *error)
{
    struct stat status;

    *input = (afe_input){.name = name, .file = strcmp(name, "-") == 0 ? stdin : fopen(name, "rb")};
    if (!input->file || fstat(fileno(input->file), &status) != 0)
        return afe_fail(error, "%s", strerror(errno));
    if (S_ISDIR(status.st_mode)) {
        afe_input_close(input);
        return true;
    }
    if ((input->file == stdin || !S_ISREG(status.st_mode)) && !make_seekable(input, error))
        return false;
    return read_head(input, error);
}

bool afe_input_replace(afe_input *input, FILE *spool, afe_error *error)
{
    afe_input_close(input);
    input->file = spool;
    return afe_spool_rewind(spool, error) && read_head(input, error);
}

void afe_input_close(afe_input *input)
{
    if (input->file && input->file != stdin)
        fclose(input->file);
    input->file = NULL;
}

bool afe_input_starts_with(const afe_input *input, const char *magic)
{
    return strncmp(input->head, magic, strlen(magic)) == 0;
}

uint64_t afe_file_size(FILE *file)
{
    struct stat status;
    return fstat(fileno(file), &status) == 0 ? (uint64_t)status.st_size : 0;
}
