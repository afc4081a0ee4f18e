#include "format/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_FOLDER ".afekit-XXXXXX"
#define DRAFT_FILE "/draft"

bool afe_output_fail(const afe_output *output, afe_error *error)
{
    const afe_error cause = *error;

    return afe_fail(error, "cannot write %.500s: %.400s",
                    strcmp(output->name, "-") == 0 ? "standard output" : output->name, cause.text);
}

static bool cannot_write(const afe_output *output, int cause, afe_error *error)
{
    afe_error_set(error, "%s", strerror(cause));
    return afe_output_fail(output, error);
}

/* Follows links, so that it is their target that gets replaced. Returns an errno value. */
static int resolve(const char *name, char *resolved)
{
    char folder[PATH_MAX];
    char real_folder[PATH_MAX];
    const char *slash = strrchr(name, '/');
    const char *base = slash ? slash + 1 : name;

    if (realpath(name, resolved))
        return 0;
    if (errno != ENOENT || *base == '\0')
        return errno;
    snprintf(folder, sizeof folder, "%.*s.", (int)(base - name), name);
    if (!realpath(folder, real_folder))
        return errno;
    return snprintf(resolved, PATH_MAX, "%s/%s", real_folder, base) < PATH_MAX ? 0 : ENAMETOOLONG;
}

/* The draft gets a private folder, so that libraries can safely create it by name. */
static int make_draft_folder(afe_output *output)
{
    const char *temporary = getenv("TMPDIR");
    const char *parent = output->destination;
    size_t length = 0;

    if (output->is_stream) {
        parent = temporary && *temporary ? temporary : "/tmp";
        length = strlen(parent);
    } else {
        length = (size_t)(strrchr(parent, '/') - parent);
    }
    char folder[PATH_MAX - sizeof DRAFT_FILE];
    if (snprintf(folder, sizeof folder, "%.*s/" DRAFT_FOLDER, (int)length, parent) >=
        (int)sizeof folder)
        return ENAMETOOLONG;
    if (!mkdtemp(folder))
        return errno;
    snprintf(output->draft, sizeof output->draft, "%s" DRAFT_FILE, folder);
    return 0;
}

static int prepare(afe_output *output)
{
    struct stat status;

    output->is_stream = strcmp(output->name, "-") == 0;
    if (!output->is_stream && stat(output->name, &status) == 0) {
        if (S_ISDIR(status.st_mode))
            return EISDIR;
        if (access(output->name, W_OK) != 0)
            return errno;
        output->is_stream = !S_ISREG(status.st_mode);
    }

    const int cause = output->is_stream ? 0 : resolve(output->name, output->destination);
    return cause != 0 ? cause : make_draft_folder(output);
}

bool afe_output_open(afe_output *output, const char *name, afe_error *error)
{
    *output = (afe_output){.name = name};
    const int cause = prepare(output);
    return cause == 0 || cannot_write(output, cause, error);
}

bool afe_write_at(int descriptor, off_t offset, const void *bytes, size_t size, afe_error *error)
{
    for (size_t done = 0; done < size;) {
        const char *next = (const char *)bytes + done;
        const ssize_t count = offset < 0
                                  ? write(descriptor, next, size - done)
                                  : pwrite(descriptor, next, size - done, offset + (off_t)done);
        if (count < 0 && errno != EINTR)
            return afe_fail(error, "%s", strerror(errno));
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool afe_copy_stream(FILE *from, FILE *to)
{
    char block[1 << 15];
    size_t count = 0;

    while ((count = fread(block, 1, sizeof block, from)) > 0) {
        if (fwrite(block, 1, count, to) != count)
            return false;
    }
    return !ferror(from) && fflush(to) == 0;
}

static int send_draft(const afe_output *output)
{
    FILE *draft = fopen(output->draft, "rb");
    if (!draft)
        return errno;

    FILE *stream = strcmp(output->name, "-") == 0 ? stdout : fopen(output->name, "wb");
    const int cause = stream && afe_copy_stream(draft, stream) ? 0 : errno;
    if (stream && stream != stdout)
        fclose(stream);
    fclose(draft);
    return cause;
}

static int move_draft(const afe_output *output)
{
    struct stat earlier;

    /* Keep the permissions of the file that is replaced, if the file system has them. */
    if (stat(output->destination, &earlier) == 0)
        (void)chmod(output->draft, earlier.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    return rename(output->draft, output->destination) == 0 ? 0 : errno;
}

bool afe_output_commit(afe_output *output, afe_error *error)
{
    if (!output->name)
        return true;
    const int cause = output->is_stream ? send_draft(output) : move_draft(output);
    return cause == 0 || cannot_write(output, cause, error);
}

void afe_output_discard(afe_output *output)
{
    if (output->draft[0] == '\0')
        return;
    unlink(output->draft);
    *strrchr(output->draft, '/') = '\0';
    rmdir(output->draft);
    output->draft[0] = '\0';
}

bool afe_same_file(const char *a, const char *b)
{
    char a_path[PATH_MAX];
    char b_path[PATH_MAX];
    struct stat a_status;
    struct stat b_status;

    if (strcmp(a, "-") == 0 || strcmp(b, "-") == 0)
        return false;
    if (stat(a, &a_status) == 0 && stat(b, &b_status) == 0)
        return S_ISREG(a_status.st_mode) && a_status.st_dev == b_status.st_dev &&
               a_status.st_ino == b_status.st_ino;
    return resolve(a, a_path) == 0 && resolve(b, b_path) == 0 && strcmp(a_path, b_path) == 0;
}

bool afe_close_written(FILE *file, afe_error *error)
{
    const bool written = !ferror(file);
    return (fclose(file) == 0 && written) || afe_fail(error, "%s", strerror(errno));
}
