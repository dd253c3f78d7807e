#include <cstdio>
#include <cstdlib>
#include <map>

static long sumMarked(long Count, long Step) {
  std::map<long, bool> Tree;
  for (long I = 0; I < Count; ++I)
    Tree.insert_or_assign(I * Step & 0xffffffff, I % 10 == 0);
  long Sum = 0;
  for (auto [Key, IsMarked] : Tree)
    Sum += IsMarked ? Key : 0;
  return Sum;
}

int main(int, char **Argv) {
  long Count = std::strtol(Argv[1], nullptr, 10);
  std::printf("%ld\n", sumMarked(Count, 1));
  std::printf("%ld\n", sumMarked(Count, 2654435761));
}
