// The strings of wchar.h. Each is a short loop, whose accesses have their
// checks.

#include "Library.h"

typedef __WCHAR_TYPE__ wchar_t;

size_t wcslen(const wchar_t *text) {
  size_t length = 0;
  while (text[length])
    length++;
  return length;
}

int wcsncmp(const wchar_t *left, const wchar_t *right, size_t limit) {
  for (size_t i = 0; i < limit && (left[i] || right[i]); i++)
    if (left[i] != right[i])
      return left[i] < right[i] ? -1 : 1;
  return 0;
}

int wcscmp(const wchar_t *left, const wchar_t *right) {
  return wcsncmp(left, right, __SIZE_MAX__);
}

wchar_t *wcschr(const wchar_t *text, wchar_t wanted) {
  for (; *text != wanted; text++)
    if (!*text)
      return 0;
  return (wchar_t *)text;
}

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
  for (size_t i = 0; i < count; i++) {
    to[i] = *from;
    from += *from != 0;
  }
  return to;
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) {
  return wcsncpy(to, from, wcslen(from) + 1);
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) {
  wcscpy(to + wcslen(to), from);
  return to;
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) {
  for (size_t i = 0; i < count; i++)
    to[i] = from[i];
  return to;
}

wchar_t *wmemset(wchar_t *to, wchar_t value, size_t count) {
  for (size_t i = 0; i < count; i++)
    to[i] = value;
  return to;
}
