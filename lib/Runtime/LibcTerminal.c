// termios.h, and the requests of ioctl whose argument is known.

#include "LibcState.h"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define SETTINGS OBJECT(struct termios, Settings)

FORWARD(tcgetattr, tcgetattr(File, SETTINGS), int64_t File, int64_t Settings)
FORWARD(tcsetattr, tcsetattr(File, When, SETTINGS), int64_t File, int64_t When,
        int64_t Settings)
FORWARD(tcflush, tcflush(File, Queue), int64_t File, int64_t Queue)
FORWARD(tcdrain, tcdrain(File), int64_t File)
FORWARD(cfgetispeed, cfgetispeed(SETTINGS), int64_t Settings)
FORWARD(cfgetospeed, cfgetospeed(SETTINGS), int64_t Settings)
FORWARD(cfsetispeed, cfsetispeed(SETTINGS, Speed), int64_t Settings,
        int64_t Speed)
FORWARD(cfsetospeed, cfsetospeed(SETTINGS, Speed), int64_t Settings,
        int64_t Speed)
FORWARD(getpass, KEEP(getpass(STRING(Prompt))), int64_t Prompt)
FORWARD(ttyname, KEEP(ttyname(File)), int64_t File)

void LIBC(cfmakeraw, int64_t Settings) { cfmakeraw(SETTINGS); }

int64_t LIBC(ioctl, int64_t File, int64_t Request, VARIADIC) {
  WITH_ERRNO;
  switch (Request) {
  case TIOCGWINSZ:
  case TIOCSWINSZ:
    return ioctl(File, Request,
                 OBJECT(struct winsize, argumentAt(Memory, Where, REST, 0)));
  case FIONREAD:
  case FIONBIO:
    return ioctl(File, Request,
                 OBJECT(int, argumentAt(Memory, Where, REST, 0)));
  default:
    FAIL("the request %#x of ioctl is not supported", (unsigned)Request);
  }
}
