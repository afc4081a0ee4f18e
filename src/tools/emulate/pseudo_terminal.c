#include "tools/emulate/pseudo_terminal.h"

#include "tools/camera/port.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <pty.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WRITE_WAIT_MS = 50, DRAIN_WAIT_MS = 20, DRAIN_WAITS = 50 };

static bool points_to_port(const afe_pseudo_terminal *terminal, const char *link)
{
    char target[sizeof terminal->device] = "";

    return readlink(link, target, sizeof target - 1) > 0 && strcmp(target, terminal->device) == 0;
}

/* Only a link that a killed emulator has left is replaced. It leads nowhere, or by chance here. */
static bool make_link(afe_pseudo_terminal *terminal, const char *link, afe_error *error)
{
    struct stat status;

    if (lstat(link, &status) == 0 && S_ISLNK(status.st_mode) &&
        (stat(link, &status) != 0 || points_to_port(terminal, link)))
        unlink(link);
    if (symlink(terminal->device, link) != 0)
        return errno == EEXIST
            ? afe_fail(error, "%s is there already; choose another %s", link, AFE_ARG("port"))
                       : afe_fail(error, "cannot make %s: %s", link, strerror(errno));
    terminal->link = link;
    return true;
}

bool afe_pseudo_terminal_open(afe_pseudo_terminal *terminal, const char *link, afe_error *error)
{
    struct termios settings = {0};
    int port = -1;

    *terminal = (afe_pseudo_terminal){.master = -1, .watcher = -1};
    cfsetospeed(&settings, B115200);
    afe_make_raw(&settings);
    const bool is_open = openpty(&terminal->master, &port, NULL, &settings, NULL) == 0 &&
                         ttyname_r(port, terminal->device, sizeof terminal->device) == 0;

    if (port >= 0)
        close(port);
    if (!is_open || fcntl(terminal->master, F_SETFL, O_NONBLOCK) != 0 ||
        fcntl(terminal->master, F_SETFD, FD_CLOEXEC) != 0 ||
        (terminal->watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) < 0 ||
        inotify_add_watch(terminal->watcher, terminal->device, IN_OPEN) < 0)
        return afe_fail(error, "cannot make a pseudo-terminal: %s", strerror(errno));
    return make_link(terminal, link, error);
}

void afe_pseudo_terminal_close(afe_pseudo_terminal *terminal)
{
    if (terminal->link && points_to_port(terminal, terminal->link))
        unlink(terminal->link);
    if (terminal->watcher >= 0)
        close(terminal->watcher);
    if (terminal->master >= 0)
        close(terminal->master);
}

static bool is_hung_up(const afe_pseudo_terminal *terminal)
{
    struct pollfd master = {.fd = terminal->master};

    return poll(&master, 1, 0) > 0;
}

bool afe_pseudo_terminal_wait(afe_pseudo_terminal *terminal, double most_s)
{
    struct pollfd files[] = {{terminal->watcher, POLLIN, 0}, {terminal->master, POLLIN, 0}};
    char events[sizeof(struct inotify_event) + NAME_MAX + 1];
    bool was_opened = false;

    /* Without a host, the master is always ready, to tell of just that. */
    (void)poll(files, is_hung_up(terminal) ? 1 : 2, (int)ceil(fmax(0, most_s) * 1000));
    while (read(terminal->watcher, events, sizeof events) > 0)
        was_opened = true;
    terminal->has_host = !is_hung_up(terminal);
    return was_opened;
}

int afe_pseudo_terminal_read(const afe_pseudo_terminal *terminal)
{
    uint8_t byte = 0;

    return read(terminal->master, &byte, 1) == 1 ? byte : -1;
}

void afe_pseudo_terminal_write(afe_pseudo_terminal *terminal, const uint8_t *bytes, size_t count,
                               const afe_context *context)
{
    struct pollfd master = {terminal->master, POLLOUT, 0};
    afe_error ignored;

    while (count > 0 && afe_context_continue(context, &ignored)) {
        if (poll(&master, 1, WRITE_WAIT_MS) > 0 && master.revents != POLLOUT)
            return;

        const ssize_t written = write(terminal->master, bytes, count);
        bytes += written > 0 ? written : 0;
        count -= written > 0 ? (size_t)written : 0;
    }
}

void afe_pseudo_terminal_drain(const afe_pseudo_terminal *terminal)
{
    struct pollfd port = {open(terminal->device, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC),
                          POLLIN, 0};
    int waits = 0;

    if (port.fd < 0)
        return;
    do
        (void)poll(NULL, 0, DRAIN_WAIT_MS);
    while (poll(&port, 1, 0) > 0 && ++waits < DRAIN_WAITS);
    close(port.fd);
}
