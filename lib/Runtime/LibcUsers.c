// pwd.h and grp.h. They are apart, as the linker warns of them in a static
// program.

#include "LibcState.h"

#include <grp.h>
#include <pwd.h>
#include <unistd.h>

/// Makes a member the program's pointer to a copy of its string.
#define KEEP_MEMBER(Member) ((Member) = (char *)KEEP(Member))

static int64_t copyUser(struct FloeyMemory *Memory, const char *Where,
                        const struct passwd *Found) {
  if (!Found)
    return 0;
  struct passwd User = *Found;
  KEEP_MEMBER(User.pw_name);
  KEEP_MEMBER(User.pw_passwd);
  KEEP_MEMBER(User.pw_gecos);
  KEEP_MEMBER(User.pw_dir);
  KEEP_MEMBER(User.pw_shell);
  return deliver(Memory, Where,
                 staticObject(Memory, Where, &STATE->User, sizeof User), &User,
                 sizeof User);
}

FORWARD(getlogin, KEEP(getlogin()))
FORWARD(getpwuid, copyUser(Memory, Where, getpwuid(Id)), int64_t Id)
FORWARD(getpwnam, copyUser(Memory, Where, getpwnam(STRING(Name))), int64_t Name)

static int64_t copyGroup(struct FloeyMemory *Memory, const char *Where,
                         const struct group *Found) {
  if (!Found)
    return 0;
  struct group Group = *Found;
  KEEP_MEMBER(Group.gr_name);
  KEEP_MEMBER(Group.gr_passwd);
  int64_t Count = 0;
  while (Group.gr_mem[Count])
    ++Count;
  struct FloeyLibc *State = STATE;
  floeyDeallocateLocal(Memory, Where, State->Members);
  State->Members =
      floeyAllocateLocal(Memory, Where, (Count + 1) * 8, FloeyLibcKind);
  for (int64_t I = 0; I <= Count; ++I)
    storeWord(Memory, Where, State->Members + I * 8, KEEP(Group.gr_mem[I]));
  Group.gr_mem = (char **)State->Members;
  return deliver(Memory, Where,
                 staticObject(Memory, Where, &State->Group, sizeof Group),
                 &Group, sizeof Group);
}

FORWARD(getgrgid, copyGroup(Memory, Where, getgrgid(Id)), int64_t Id)
FORWARD(getgrnam, copyGroup(Memory, Where, getgrnam(STRING(Name))),
        int64_t Name)
