#include "tools/camera/port.h"

#include "base/clock.h"
#include "tools/camera/baud.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define BUSY "it is in use; close the other program, such as a serial monitor"

/* A board that has just been plugged in, or an emulator that is starting, gets this long to appear.
 */
#define APPEARING_S 2.0
enum { APPEARING_POLL_MS = 20 };

static double now_s(afe_port *port)
{
    (void)port;
    return afe_monotonic_s();
}

static bool read_bytes(afe_port *port, uint8_t *bytes, size_t *count, double wait_s,
                       afe_error *error)
{
    struct pollfd input = {.fd = port->file, .events = POLLIN};
    ssize_t got = read(port->file, bytes, *count);

    if (got < 0 && errno == EAGAIN && poll(&input, 1, (int)ceil(wait_s * 1000)) > 0)
        got = read(port->file, bytes, *count);
    *count = got > 0 ? (size_t)got : 0;
    return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR)) ||
           afe_fail(error, "the board has gone; check its cable and its supply");
}

static void write_bytes(afe_port *port, const uint8_t *bytes, size_t count)
{
    /* The next read tells if the board has gone. */
    while (write(port->file, bytes, count) < 0 && errno == EINTR)
        ;
}

void afe_make_raw(struct termios *settings)
{
    const speed_t speed = cfgetospeed(settings);

    settings->c_iflag = IGNBRK;
    settings->c_oflag = settings->c_lflag = 0;
    settings->c_cflag = CS8 | CREAD | CLOCAL | (settings->c_cflag & HUPCL);
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
    cfsetispeed(settings, speed);
    cfsetospeed(settings, speed);
}

static bool cannot_open(int cause, afe_error *error)
{
    if (cause == ENOENT || cause == ENXIO || cause == ENODEV)
        return afe_fail(error, "there is no such port; plug the board in, and look for its name in "
                               "/dev/serial/by-id");
    if (cause == EACCES || cause == EPERM)
        return afe_fail(error, "you have no permission to use it; join its group, which is usually "
                               "'dialout', and log in again");
    return cause == EBUSY ? afe_fail(error, BUSY) : afe_fail(error, "%s", strerror(cause));
}

bool afe_port_open(afe_port *port, const char *path, unsigned baud, double timeout_s,
                   afe_error *error)
{
    const double deadline_s = afe_monotonic_s() + fmin(timeout_s, APPEARING_S);
    struct termios settings;
    struct stat status;
    int is_exclusive = 0;

    *port = (afe_port){read_bytes, write_bytes, now_s, baud, -1};
    while (stat(path, &status) != 0 && errno == ENOENT && afe_monotonic_s() < deadline_s)
        (void)poll(NULL, 0, APPEARING_POLL_MS);
    if (stat(path, &status) != 0)
        return cannot_open(errno, error);
    if (S_ISCHR(status.st_mode) &&
        (port->file = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) < 0)
        return cannot_open(errno, error);
    if (port->file < 0 || tcgetattr(port->file, &settings) != 0)
        return afe_fail(error, "it is not a serial port, such as /dev/ttyACM0");

    /* Other programs claim a port in one of these two ways. Root is let past the second. */
    if (flock(port->file, LOCK_EX | LOCK_NB) != 0 ||
        (ioctl(port->file, TIOCGEXCL, &is_exclusive) == 0 && is_exclusive))
        return afe_fail(error, BUSY);

    cfsetospeed(&settings, B115200); /* a speed of 0 would hang up */
    afe_make_raw(&settings);
    return (tcsetattr(port->file, TCSANOW, &settings) == 0 && afe_set_baud(port->file, baud) &&
            tcflush(port->file, TCIFLUSH) == 0) ||
           afe_fail(error, "it does not take %u baud: %s", baud, strerror(errno));
}

void afe_port_close(afe_port *port)
{
    if (port->file < 0)
        return;
    close(port->file);
    port->file = -1;
}
