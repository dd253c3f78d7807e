// getopt and its long forms. Their variables belong to the library in C.

#include "LibcState.h"

#include <getopt.h>

/// What Library/Getopt.c passes and gets back.
struct Variables {
  int64_t Argument;
  int32_t Index, ReportsErrors, Option;
  enum { Usual, LongOnly, Posix } Form;
};

/// What unistd.h chooses for a program that asks for POSIX alone.
int posixGetopt(int, char *const *, const char *) __asm__("__posix_getopt");

static int scan(struct Variables V, int Count, char **Words,
                const char *Letters, const struct option *Options, int *Found) {
  optind = V.Index;
  opterr = V.ReportsErrors;
  return V.Form == Posix
             ? posixGetopt(Count, Words, Letters)
             : (V.Form == LongOnly ? getopt_long_only : getopt_long)(
                   Count, Words, Letters, Options, Found);
}

/// Gives the length of the table, without its empty last entry.
static size_t countOptions(struct FloeyMemory *Memory, const char *Where,
                           int64_t Options) {
  size_t Count = 0;
  while (Options &&
         loadWord(Memory, Where,
                  Options + (int64_t)(Count * sizeof(struct option))))
    ++Count;
  return Count;
}

static void copyOptions(struct FloeyMemory *Memory, const char *Where,
                        struct option *To, int64_t Options, size_t Count) {
  memcpy(To, SPAN(Options, Count * sizeof *To), Count * sizeof *To);
  for (size_t I = 0; I < Count; ++I) {
    To[I].name = STRING((int64_t)To[I].name);
    To[I].flag = OBJECT_OR_NULL(int, (int64_t)To[I].flag);
  }
  To[Count] = (struct option){0};
}

/// glibc's state is the process's.
static const struct FloeyLibc *LastUser;

/// Between calls glibc keeps a pointer into the word that it is at, or has just
/// left. It must forget that if the word has lost its end.
static bool mustRestart(struct FloeyMemory *Memory,
                        const struct FloeyLibc *State) {
  for (int I = 0; I < 2; ++I) {
    const struct ScannedWord Word = State->Scanned[I];
    if (Word.Text && (floeyRoomAt(Memory, Word.Text) <= Word.Length ||
                      floeyAddressOf(Memory, Word.Text)[Word.Length]))
      return true;
  }
  return LastUser != State || !State->HasScanned;
}

static void noteScanned(struct FloeyMemory *Memory, const int64_t *Words,
                        int64_t Count) {
  struct FloeyLibc *State = Memory->Libc;
  for (int I = 0; I < 2; ++I) {
    const int64_t Text =
        optind - I < Count && optind - I >= 0 ? Words[optind - I] : 0;
    State->Scanned[I] = (struct ScannedWord){
        Text, strnlen(floeyAddressOf(Memory, Text), floeyRoomAt(Memory, Text))};
  }
  State->HasScanned = true;
  LastUser = State;
}

/// The program's pointer for \p Inside, which lies in one of the words, or 0.
/// glibc moves words in runs, so the search starts at \p Hint, and updates it.
static int64_t findInWords(struct FloeyMemory *Memory, const int64_t *Words,
                           int64_t Count, const char *Inside, int64_t *Hint) {
  for (int64_t Tried = 0; Inside && Tried < Count;
       ++Tried, *Hint = (*Hint + 1) % Count) {
    const int64_t Word = Words[*Hint];
    const uintptr_t Offset =
        (uintptr_t)Inside - (uintptr_t)floeyAddressOf(Memory, Word);
    if (Offset < floeyRoomAt(Memory, Word))
      return Word + (int64_t)Offset;
  }
  return 0;
}

int64_t LIBC(__getopt, int64_t Count, int64_t Array, int64_t Letters,
             int64_t Options, int64_t OptionIndex, int64_t Shared) {
  struct Variables V;
  memcpy(&V, SPAN(Shared, sizeof V), sizeof V);
  if (Count < 1 || V.Index < 0 || V.Index > Count)
    return -1;
  const size_t Bytes = bytesOf(Count, sizeof(int64_t));
  char *Given = SPAN(Array, Bytes);
  const size_t NumOptions = countOptions(Memory, Where, Options);

  // A program that sets optind within a word can lead glibc two words too far.
  int64_t *Words =
      (int64_t *)floeyScratch(Memory, Where,
                              2 * Bytes + 2 * sizeof(char *) +
                                  (NumOptions + 1) * sizeof(struct option));
  char **Texts = (char **)(Words + Count);
  struct option *Table = (struct option *)(Texts + Count + 2);
  memcpy(Words, Given, Bytes);
  for (int64_t I = 0; I < Count + 2; ++I)
    Texts[I] = I < Count ? STRING(Words[I]) : "";
  copyOptions(Memory, Where, Table, Options, NumOptions);
  const char *Short = STRING(Letters);
  int *Found = OBJECT_OR_NULL(int, OptionIndex);

  if (mustRestart(Memory, Memory->Libc))
    scan((struct Variables){.Form = V.Form}, 1, Texts, Short, NULL, NULL);
  const int Result =
      scan(V, Count, Texts, Short, Options ? Table : NULL, Found);

  int64_t Hint = 0;
  for (int64_t I = 0; I < Count; ++I)
    if (Texts[I] != floeyAddressOf(Memory, Words[I]))
      storeWord(Memory, Where, Array + I * 8,
                findInWords(Memory, Words, Count, Texts[I], &Hint));
  V.Argument = findInWords(Memory, Words, Count, optarg, &Hint);
  V.Index = optind;
  V.Option = optopt;
  deliver(Memory, Where, Shared, &V, sizeof V);
  noteScanned(Memory, memcpy(Words, Given, Bytes), Count);
  return Result;
}
