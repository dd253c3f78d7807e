// The twin of routes.fly.

#include "../random.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <queue>
#include <vector>

struct Graph {
  std::vector<int32_t> first, target, weight;
};

struct Reached {
  long far, node;
  bool operator<(const Reached &other) const { return far > other.far; }
};

constexpr long degree = 6, unreached = 1000000000;

static std::vector<long> distancesFrom(const Graph &graph, long start) {
  std::vector<long> distance(graph.first.size() - 1, unreached);
  distance[start] = 0;
  std::priority_queue<Reached> frontier;
  frontier.push({0, start});
  while (!frontier.empty()) {
    auto [far, node] = frontier.top();
    frontier.pop();
    if (far > distance[node])
      continue;
    for (long edge = graph.first[node]; edge < graph.first[node + 1]; edge++) {
      long next = graph.target[edge], further = far + graph.weight[edge];
      if (further < distance[next]) {
        distance[next] = further;
        frontier.push({further, next});
      }
    }
  }
  return distance;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = std::atol(argv[1]), starts = std::atol(argv[2]);
  Graph graph = {std::vector<int32_t>(n + 1), std::vector<int32_t>(n * degree),
                 std::vector<int32_t>(n * degree)};
  for (long node = 0; node <= n; node++)
    graph.first[node] = node * degree;
  for (long edge = 0; edge < n * degree; edge++) {
    graph.target[edge] = randomAt(2 * edge) % n;
    graph.weight[edge] = 1 + randomAt(2 * edge + 1) % 1000;
  }
  unsigned long sum = 0;
  for (long start = 0; start < starts; start++)
    for (long far : distancesFrom(graph, start))
      sum = sum * 31 + far;
  std::printf("%ld\n", static_cast<long>(sum));
}
