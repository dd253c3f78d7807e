// Sorting and searching. A comparison may count its calls or have no total
// order, so these make the same comparisons as glibc's, in the same order.

#include "Library.h"

typedef int (*comparison)(const void *, const void *);
typedef int (*comparison_with)(const void *, const void *, void *);

// A stable merge sort of `count` elements of `width` bytes, with as much room
// at `spare`. `in_order` tells whether `left` may stay before `right`.
#define MERGE_SORT(name, type, width, in_order)                                \
  static void name(char *base, size_t count, size_t size, type compare,        \
                   void *context, char *spare) {                               \
    size_t half = count / 2;                                                   \
    char *middle = base + half * width, *end = base + count * width;           \
    if (half > 1)                                                              \
      name(base, half, size, compare, context, spare);                         \
    if (count - half > 1)                                                      \
      name(middle, count - half, size, compare, context, spare);               \
    char *left = base, *right = middle, *to = spare;                           \
    do {                                                                       \
      size_t step = in_order ? width : 0;                                      \
      memcpy(to, step ? left : right, width);                                  \
      to += width, left += step, right += width - step;                        \
    } while (left != middle && right != end);                                  \
    memcpy(to, left, middle - left);                                           \
    memcpy(base, spare, right - base);                                         \
  }

// Moves the elements into the order in which `order` points to them.
static void permute(char *base, size_t count, size_t size, char **order,
                    char *spare) {
  for (size_t first = 0; first < count; first++) {
    char *start = base + first * size;
    if (order[first] == start)
      continue;
    memcpy(spare, start, size);
    size_t hole = first;
    for (char *next; (next = order[hole]) != start; hole = (next - base) / size)
      memcpy(order[hole] = base + hole * size, next, size);
    memcpy(order[hole] = base + hole * size, spare, size);
  }
}

static void *room_to_sort(size_t size) {
  void *room = malloc(size);
  if (!room)
    abort();
  return room;
}

// Large elements move only once: pointers to them are sorted first.
#define SORT(name, type, CALL)                                                 \
  MERGE_SORT(name##_4, type, 4, CALL(left, right) <= 0)                        \
  MERGE_SORT(name##_8, type, 8, CALL(left, right) <= 0)                        \
  MERGE_SORT(name##_small, type, size, CALL(left, right) <= 0)                 \
  MERGE_SORT(name##_pointers, type, sizeof(char *),                            \
             CALL(*(char **)left, *(char **)right) <= 0)                       \
  static void name(char *base, size_t count, size_t size, type compare,        \
                   void *context) {                                            \
    if (count < 2 || size == 0)                                                \
      return;                                                                  \
    char *spare = room_to_sort(size > 32 ? count * sizeof(char *) + size       \
                                         : count * size);                      \
    if (size == 4) {                                                           \
      name##_4(base, count, size, compare, context, spare);                    \
    } else if (size == 8) {                                                    \
      name##_8(base, count, size, compare, context, spare);                    \
    } else if (size <= 32) {                                                   \
      name##_small(base, count, size, compare, context, spare);                \
    } else {                                                                   \
      char **order = (char **)room_to_sort(count * sizeof *order);             \
      for (size_t i = 0; i < count; i++)                                       \
        order[i] = base + i * size;                                            \
      name##_pointers((char *)order, count, size, compare, context, spare);    \
      permute(base, count, size, order, spare);                                \
      free((void *)order);                                                     \
    }                                                                          \
    free(spare);                                                               \
  }
#define COMPARE(a, b) compare(a, b)
#define COMPARE_WITH(a, b) compare(a, b, context)
SORT(sort, comparison, COMPARE)
SORT(sort_with, comparison_with, COMPARE_WITH)

void qsort(void *base, size_t count, size_t size, comparison compare) {
  sort(base, count, size, compare, 0);
}

void qsort_r(void *base, size_t count, size_t size, comparison_with compare,
             void *context) {
  sort_with(base, count, size, compare, context);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size,
              comparison compare) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = (low + high) / 2;
    char *element = (char *)base + middle * size;
    int order = compare(key, element);
    if (order == 0)
      return element;
    if (order < 0)
      high = middle;
    else
      low = middle + 1;
  }
  return 0;
}
