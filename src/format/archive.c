#include "format/archive.h"

#include "base/library.h"
#include "format/bytes.h"

#include <string.h>
#include <unistd.h>
#include <zip.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(zip_discard) X(zip_fclose) X(zip_fdopen) X(zip_file_strerror) X(zip_fopen) X(zip_fread) \
    X(zip_get_name) X(zip_get_num_entries) X(zip_name_locate) X(zip_stat) X(zip_stat_index) \
    X(zip_strerror)
/* clang-format on */

static struct {
    FUNCTIONS(AFE_FUNCTION_POINTER)
} libzip;
static const char *const function_names[] = {FUNCTIONS(AFE_FUNCTION_NAME) NULL};
static afe_library library = {AFE_LIBZIP_PLACE, function_names, &libzip, false};

/* A local file header, by PKWARE's APPNOTE 4.3.7. */
enum {
    METHOD_AT = 8,
    STORED_SIZE_AT = 18,
    NAME_LENGTH_AT = 26,
    EXTRA_LENGTH_AT = 28,
    HEADER_BYTES = 30
};

bool afe_archive_open(afe_archive *archive, FILE *file, afe_error *error)
{
    *archive = (afe_archive){.file = file};
    if (!afe_library_load(&library, error))
        return false;

    const int descriptor = dup(fileno(file));
    archive->zip = descriptor >= 0 ? libzip.zip_fdopen(descriptor, 0, NULL) : NULL;
    archive->is_cut = !archive->zip;
    if (archive->is_cut && descriptor >= 0)
        close(descriptor);
    return true;
}

static void close_member(afe_archive *archive)
{
    if (archive->member)
        libzip.zip_fclose(archive->member);
    if (archive->is_deflated)
        inflateEnd(&archive->inflater);
    archive->member = NULL;
    archive->is_deflated = false;
}

void afe_archive_close(afe_archive *archive)
{
    close_member(archive);
    if (archive->zip)
        libzip.zip_discard(archive->zip);
}

double afe_archive_unpacked_bytes(const afe_archive *archive)
{
    const zip_int64_t count = archive->zip ? libzip.zip_get_num_entries(archive->zip, 0) : 0;
    double bytes = 0;
    zip_stat_t member;

    for (zip_int64_t i = 0; i < count; i++) {
        if (libzip.zip_stat_index(archive->zip, (zip_uint64_t)i, 0, &member) == 0)
            bytes += (double)member.size;
    }
    return bytes;
}

const char *afe_archive_name(const afe_archive *archive, size_t index)
{
    return archive->zip ? libzip.zip_get_name(archive->zip, index, 0) : NULL;
}

static uint32_t little_endian(const uint8_t *bytes, size_t count)
{
    return (uint32_t)afe_load_uint(bytes, count, false);
}

static bool select_by_local_headers(afe_archive *archive, const char *name)
{
    uint8_t header[HEADER_BYTES];
    char found[128];

    for (off_t at = 0; fseeko(archive->file, at, SEEK_SET) == 0 &&
                       fread(header, sizeof header, 1, archive->file) == 1 &&
                       memcmp(header, "PK\3\4", 4) == 0;) {
        const size_t length = little_endian(header + NAME_LENGTH_AT, 2);
        const off_t data_at =
            at + HEADER_BYTES + (off_t)length + little_endian(header + EXTRA_LENGTH_AT, 2);

        archive->stored_left = little_endian(header + STORED_SIZE_AT, 4);
        at = data_at + (off_t)archive->stored_left;
        if (length != strlen(name) || length > sizeof found ||
            fread(found, length, 1, archive->file) != 1 || memcmp(found, name, length) != 0)
            continue;

        const bool wants_inflating = little_endian(header + METHOD_AT, 2) == Z_DEFLATED;
        archive->inflater = (z_stream){0};
        archive->is_deflated =
            wants_inflating && inflateInit2(&archive->inflater, -MAX_WBITS) == Z_OK;
        return archive->is_deflated == wants_inflating &&
               fseeko(archive->file, data_at, SEEK_SET) == 0;
    }
    return false;
}

bool afe_archive_select(afe_archive *archive, const char *name)
{
    close_member(archive);
    if (archive->is_cut)
        return select_by_local_headers(archive, name);
    archive->member = libzip.zip_fopen(archive->zip, name, 0);
    return libzip.zip_name_locate(archive->zip, name, 0) >= 0;
}

static size_t read_stored(afe_archive *archive, uint8_t *bytes, size_t capacity)
{
    const size_t count = fread(
        bytes, 1, capacity < archive->stored_left ? capacity : archive->stored_left, archive->file);

    archive->stored_left -= count;
    return count;
}

static bool read_deflated(afe_archive *archive, uint8_t *bytes, size_t capacity, size_t *count)
{
    z_stream *stream = &archive->inflater;
    int status = Z_OK;

    stream->next_out = bytes;
    stream->avail_out = (uInt)capacity;
    while (status == Z_OK && stream->avail_out > 0) {
        if (stream->avail_in == 0) {
            stream->next_in = archive->stored;
            stream->avail_in = (uInt)read_stored(archive, archive->stored, sizeof archive->stored);
        }
        status = inflate(stream, Z_NO_FLUSH);
    }
    *count = capacity - stream->avail_out;
    /* Z_BUF_ERROR means that the input ran out, as it does in a truncated archive. */
    return status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR;
}

bool afe_archive_read(afe_archive *archive, uint8_t *bytes, size_t capacity, size_t *count,
                      afe_error *error)
{
    if (archive->is_deflated)
        return read_deflated(archive, bytes, capacity, count) ||
               afe_fail(error, "its compressed data is damaged");
    if (archive->is_cut) {
        *count = read_stored(archive, bytes, capacity);
        return true;
    }
    if (!archive->member)
        return afe_fail(error, "%s", libzip.zip_strerror(archive->zip));

    const zip_int64_t length = libzip.zip_fread(archive->member, bytes, capacity);
    *count = length > 0 ? (size_t)length : 0;
    return length >= 0 || afe_fail(error, "its compressed data is damaged: %s",
                                   libzip.zip_file_strerror(archive->member));
}

static bool copy_member(afe_archive *archive, const char *name, FILE *spool, afe_error *error)
{
    uint8_t block[1 << 16];
    zip_stat_t member;

    if (archive->is_cut || !afe_archive_select(archive, name) ||
        libzip.zip_stat(archive->zip, name, 0, &member) != 0)
        return afe_fail(error, "the ZIP archive is cut short or damaged");
    if (member.size > AFE_MAX_UNPACKED_BYTES)
        return afe_fail_unpacked_size(error);
    for (size_t count = 1; count > 0; member.size -= count) {
        if (!afe_archive_read(archive, block, sizeof block, &count, error))
            return false;
        if (count > member.size)
            return afe_fail(error, "it holds more than its directory says");
        fwrite(block, 1, count, spool);
    }
    return true;
}

bool afe_archive_extract(afe_archive *archive, const char *name, afe_input *input, afe_error *error)
{
    FILE *spool = afe_spool_open(error);

    if (spool && copy_member(archive, name, spool, error))
        return afe_input_replace(input, spool, error);
    if (spool)
        fclose(spool);
    return false;
}
