// The built-in `printf`, whose conversions the C library does one at a time.

#include "Spelling.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct Conversion {
  /// For snprintf: the flags, `*.*`, a length and the letter.
  char Format[16];
  int Width, Precision;
  char Letter;
  /// Has no flag, width or precision.
  bool IsPlain;
};

static int parseAmount(const char **At, const union FloeyArgument **Next) {
  int64_t Amount = 0;
  if (**At == '*') {
    ++*At;
    Amount = (*Next)++->Int;
  } else {
    for (; isDigit(**At); ++*At)
      Amount = Amount > INT_MAX ? Amount : Amount * 10 + (**At - '0');
  }
  return Amount > INT_MAX ? INT_MAX : Amount < -INT_MAX ? -INT_MAX : Amount;
}

/// Reads what follows a `%`, and takes the arguments of its stars.
static const char *parseConversion(const char *At,
                                   const union FloeyArgument **Next,
                                   struct Conversion *C) {
  const char *First = At;
  *C = (struct Conversion){.Format = "%", .Precision = -1};
  char *Out = C->Format + 1;
  for (; *At == '-' || *At == '+' || *At == ' ' || *At == '#' || *At == '0';
       ++At)
    if (!strchr(C->Format, *At))
      *Out++ = *At;
  C->Width = parseAmount(&At, Next);
  if (*At == '.') {
    ++At;
    C->Precision = parseAmount(&At, Next);
  }
  C->Letter = *At;
  C->IsPlain = At == First;

  const char *Middle = strchr("diuoxX", *At) ? "*.*ll" : "*.*";
  while (*Middle)
    *Out++ = *Middle++;
  *Out = C->Letter;
  return At + 1;
}

static int convert(char *Out, size_t Room, const struct Conversion *C,
                   union FloeyArgument Value) {
  if (C->IsPlain && C->Letter == 'd')
    return (int)floeyFormatInt(Out, Value.Int);
  if (C->IsPlain && C->Letter == 'c') {
    *Out = (char)Value.Int;
    return 1;
  }
  if (C->Letter == 's')
    return snprintf(Out, Room, C->Format, C->Width, C->Precision, Value.Text);
  if (C->Letter == 'c')
    return snprintf(Out, Room, C->Format, C->Width, -1, (int)Value.Int);
  if (strchr("diuoxX", C->Letter))
    return snprintf(Out, Room, C->Format, C->Width, C->Precision,
                    (long long)Value.Int);
  return snprintf(Out, Room, C->Format, C->Width, C->Precision, Value.Real);
}

static int writeConverted(struct FloeySink Out, const struct Conversion *C,
                          union FloeyArgument Value) {
  char Small[512];
  int Size = convert(Small, sizeof Small, C, Value);
  if (Size < 0)
    return -1;
  if ((size_t)Size < sizeof Small) {
    Out.Write(Out.Context, Small, Size);
    return Size;
  }
  char *Large = malloc((size_t)Size + 1);
  Size = Large ? convert(Large, (size_t)Size + 1, C, Value) : -1;
  if (Size > 0)
    Out.Write(Out.Context, Large, Size);
  free(Large);
  return Size;
}

int64_t floeyFormat(struct FloeySink Out, const char *Format,
                    const union FloeyArgument *Arguments) {
  int64_t Total = 0;
  while (*Format) {
    int64_t Size = 0;
    if (*Format != '%') {
      while (Format[Size] && Format[Size] != '%')
        ++Size;
      Out.Write(Out.Context, Format, Size);
      Format += Size;
    } else if (Format[1] == '%') {
      Size = 1;
      Out.Write(Out.Context, Format, Size);
      Format += 2;
    } else {
      struct Conversion C;
      Format = parseConversion(Format + 1, &Arguments, &C);
      Size = writeConverted(Out, &C, *Arguments++);
      if (Size < 0)
        return -1;
    }
    Total += Size;
  }
  return Total;
}
