// The twin of tree.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

struct Node {
  struct Node *left;
  long key;
  struct Node *right;
};

static struct Node *insert(struct Node *tree, long key) {
  if (!tree) {
    tree = malloc(sizeof(struct Node));
    *tree = (struct Node){NULL, key, NULL};
  } else if (key < tree->key) {
    tree->left = insert(tree->left, key);
  } else {
    tree->right = insert(tree->right, key);
  }
  return tree;
}

static long sumDepths(const struct Node *tree, long depth) {
  if (!tree)
    return 0;
  return depth + sumDepths(tree->left, depth + 1) +
         sumDepths(tree->right, depth + 1);
}

static void drop(struct Node *tree) {
  if (!tree)
    return;
  drop(tree->left);
  drop(tree->right);
  free(tree);
}

static struct Node *build(long from, long n) {
  struct Node *tree = NULL;
  for (long i = 0; i < n; i++)
    tree = insert(tree, randomAt(from + i));
  return tree;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]), total = 0;
  for (long round = 0; round < rounds; round++) {
    struct Node *tree = build(round * n, n);
    total += sumDepths(tree, 0);
    drop(tree);
  }
  printf("%ld\n", total);
  return 0;
}
