// ctype.h in the "C" locale. A true answer is the bit of glibc's table.

#define IN(first, last) (c >= first && c <= last)
#define LETTER (IN('a', 'z') || IN('A', 'Z'))
#define CLASS(name, bit, test)                                                 \
  int name(int c) { return test ? bit : 0; }
CLASS(isblank, 1, c == ' ' || c == '\t')
CLASS(iscntrl, 2, IN(0, 31) || c == 127)
CLASS(ispunct, 4, IN('!', '~') && !LETTER && !IN('0', '9'))
CLASS(isalnum, 8, LETTER || IN('0', '9'))
CLASS(isupper, 256, IN('A', 'Z'))
CLASS(islower, 512, IN('a', 'z'))
CLASS(isalpha, 1024, LETTER)
CLASS(isdigit, 2048, IN('0', '9'))
CLASS(isxdigit, 4096, IN('0', '9') || IN('a', 'f') || IN('A', 'F'))
CLASS(isspace, 8192, c == ' ' || IN('\t', '\r'))
CLASS(isprint, 16384, IN(' ', '~'))
CLASS(isgraph, 32768, IN('!', '~'))
int toupper(int c) {
  return IN('a', 'z') ? c - 32 : IN(-128, -2) ? c + 256 : c;
}
int tolower(int c) {
  return IN('A', 'Z') ? c + 32 : IN(-128, -2) ? c + 256 : c;
}
int isascii(int c) { return IN(0, 127); }
int toascii(int c) { return c & 127; }
