// LEMON's maximum matching. Reads n, m, the tails and the heads as 32-bit integers, and prints the
// size of the matching and the seconds that building the graph and matching it took.

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <vector>

int main() {
    std::int32_t sizes[2];
    if (std::fread(sizes, sizeof *sizes, 2, stdin) != 2) return 1;
    const int n = sizes[0], m = sizes[1];
    std::vector<std::int32_t> ends(2 * std::size_t(m));
    if (std::fread(ends.data(), sizeof *sizes, ends.size(), stdin) != ends.size()) return 1;

    const auto start = std::chrono::steady_clock::now();
    lemon::SmartGraph graph;
    graph.reserveNode(n);
    graph.reserveEdge(m);
    for (int v = 0; v < n; ++v) graph.addNode();
    for (int e = 0; e < m; ++e) {
        graph.addEdge(graph.nodeFromId(ends[e]), graph.nodeFromId(ends[m + e]));
    }
    lemon::MaxMatching<lemon::SmartGraph> matching(graph);
    matching.run();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%d %f\n", matching.matchingSize(), took.count());
}
