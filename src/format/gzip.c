/* gzip, by RFC 1952. */
#include "format/bytes.h"
#include "format/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK = 1 << 16, MAX_DEFLATE_RATIO = 1032 };

/*
 * The last four bytes give the last member's size, modulo 4 GiB. In a file that is cut short they
 * are anything, so a size that deflate cannot reach is not believed.
 */
static bool states_too_much(FILE *file)
{
    uint8_t bytes[4];

    if (fseeko(file, -(off_t)sizeof bytes, SEEK_END) != 0 ||
        fread(bytes, sizeof bytes, 1, file) != 1)
        return false;
    const uint64_t size = afe_load_uint(bytes, sizeof bytes, false);
    return size > AFE_MAX_UNPACKED_BYTES && size / MAX_DEFLATE_RATIO <= (uint64_t)ftello(file);
}

static bool unpack(gzFile packed, FILE *spool, afe_error *error)
{
    uint8_t block[BLOCK];
    uint64_t total = 0;
    int status = Z_OK;

    for (int count = 0; (count = gzread(packed, block, sizeof block)) > 0;) {
        total += (uint64_t)count;
        if (total > AFE_MAX_UNPACKED_BYTES)
            return afe_fail_unpacked_size(error);
        fwrite(block, 1, (size_t)count, spool);
    }
    gzerror(packed, &status);
    if (status == Z_MEM_ERROR)
        return afe_fail_memory(error);
    return status == Z_OK ||
           afe_fail(error, "the gzip file is %s", status == Z_BUF_ERROR ? "cut short" : "damaged");
}

bool afe_input_gunzip(afe_input *input, afe_error *error)
{
    if (states_too_much(input->file))
        return afe_fail(error, "it unpacks to over 1 GiB, or else is cut short");

    const int descriptor = dup(fileno(input->file));
    gzFile packed = lseek(descriptor, 0, SEEK_SET) == 0 ? gzdopen(descriptor, "rb") : NULL;
    if (!packed) {
        afe_error_set(error, "%s", strerror(errno));
        close(descriptor);
        return false;
    }

    FILE *spool = afe_spool_open(error);
    const bool done = spool && unpack(packed, spool, error);
    gzclose(packed);
    if (spool && !done)
        fclose(spool);
    return done && afe_input_replace(input, spool, error);
}
