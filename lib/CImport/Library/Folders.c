// scandir, and its comparisons.

#include "Library.h"

struct dirent {
  uint64_t inode, offset;
  uint16_t size;
  byte type;
  char name[256];
};

void *opendir(const char *path);
struct dirent *readdir(void *folder);
int closedir(void *folder);
int strcoll(const char *, const char *), strverscmp(const char *, const char *);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));

int alphasort(const struct dirent **a, const struct dirent **b) {
  return strcoll((*a)->name, (*b)->name);
}
int versionsort(const struct dirent **a, const struct dirent **b) {
  return strverscmp((*a)->name, (*b)->name);
}

int scandir(const char *path, struct dirent ***result,
            int (*wanted)(const struct dirent *),
            int (*compare)(const void *, const void *)) {
  void *folder = opendir(path);
  if (!folder)
    return -1;
  struct dirent **entries = 0;
  int count = 0;
  for (const struct dirent *next; (next = readdir(folder));) {
    if (wanted && !wanted(next))
      continue;
    struct dirent **grown = (struct dirent **)realloc(
        (void *)entries, (count + 1) * sizeof(void *));
    struct dirent *copy = malloc(sizeof *copy);
    if (!grown || !copy)
      abort();
    entries = grown;
    entries[count++] = memcpy(copy, next, sizeof *copy);
  }
  closedir(folder);
  if (compare)
    qsort((void *)entries, count, sizeof(void *), compare);
  *result = entries;
  return count;
}
