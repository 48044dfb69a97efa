// Chooses each vertex's bank. A word of arcs holds at most one into each bank, so a vertex's list takes as many words
// as it has arcs into its fullest bank. This greedy method tries to make every list even: vertices choose in order of
// in-degree, and each takes the bank that is least crowded among its in-neighbours' other arcs.
//
// A split list has a word for each half of the banks. Where there are such lists, a vertex chooses a half too. Its
// choice is then one of twice as many columns: the even halves of the banks, and then the odd ones.
#pragma once

#include "graph/graph.hpp"

namespace hopflow {

constexpr int kMostLanes = 8;
constexpr int kMostColumns = 2 * kMostLanes;

// A stable counting sort.
template <class Key>
void sort_descending(std::vector<Vertex>& vertices, Key key) {
  std::size_t largest = 0;
  for (Vertex vertex : vertices) largest = std::max<std::size_t>(largest, key(vertex));
  std::vector<Vertex> starts(largest + 2), sorted(vertices.size());
  for (Vertex vertex : vertices) ++starts[largest - key(vertex) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Vertex vertex : vertices) sorted[starts[largest - key(vertex)]++] = vertex;
  vertices = std::move(sorted);
}

struct Columns {
  int lanes, count;
  Arc least_split_degree;
};

class BankChooser {
 public:
  BankChooser(const Graph& graph, Columns columns, const Arc* in_degrees, Watch& watch)
      : graph_(graph), columns_(columns), in_degrees_(in_degrees), watch_(watch), chosen_(graph.vertex_count, 0) {}

  // The column of each vertex. They get equal shares of the vertices that have arcs, and then of all.
  Array<std::uint8_t> choose() && {
    if (columns_.count == 1) return std::move(chosen_);
    std::vector<Vertex> connected, isolated;
    for (Vertex vertex = 0; vertex < graph_.vertex_count; ++vertex) {
      (in_degrees_[vertex] || graph_.degree(vertex) ? connected : isolated).push_back(vertex);
    }
    sort_descending(connected, [&](Vertex vertex) { return in_degrees_[vertex]; });
    if (columns_.count > kMostLanes) {
      choose_greedily<kMostColumns>(connected);
    } else {
      choose_greedily<kMostLanes>(connected);
    }
    for (Vertex vertex : isolated) {
      chosen_[vertex] = std::min_element(taken_.begin(), taken_.begin() + columns_.count) - taken_.begin();
      ++taken_[chosen_[vertex]];
    }
    return std::move(chosen_);
  }

 private:
  // A softmax of a tail's arcs into each column: how likely one more is to lengthen its list.
  template <int Width>
  union alignas(Width * sizeof(float)) Shares {
    using Quad [[gnu::vector_size(16)]] = float;  // left to itself, GCC does not vectorise the loops over columns
    float of[Width];
    Quad quads[Width / 4];
  };
  static constexpr float kGrowth = 4, kLeastShare = 1e-20f;  // subnormal numbers are slow
  static constexpr std::size_t kLookahead = 24;

  // A guess, since a wrong one only makes the lists less even.
  bool seems_symmetric() const {
    constexpr std::int64_t kSamples = 32, kStride = 2654435761;
    for (Vertex vertex = 0; vertex < graph_.vertex_count; ++vertex) {
      if (in_degrees_[vertex] != graph_.degree(vertex)) return false;
    }
    for (std::int64_t sample = 0; sample < std::min<std::int64_t>(kSamples, graph_.arc_count); ++sample) {
      const Arc arc = sample * kStride % graph_.arc_count;
      if (graph_.arc_between(graph_.heads[arc], graph_.tails[arc]) == kNoArc) return false;
    }
    return true;
  }

  // The tails of the arcs into each of `vertices` in turn.
  Array<Vertex> tails_into(const std::vector<Vertex>& vertices) const {
    Array<Vertex> tails(graph_.arc_count + kLookahead);
    std::fill_n(&tails[graph_.arc_count], kLookahead, 0);
    if (seems_symmetric()) {
      Vertex* end = tails.data();
      for (Vertex vertex : vertices) end = std::copy_n(graph_.heads + graph_.offsets[vertex], in_degrees_[vertex], end);
      return tails;
    }
    Array<Arc> next(graph_.vertex_count);
    Arc place = 0;
    for (Vertex vertex : vertices) next[vertex] = std::exchange(place, place + in_degrees_[vertex]);
    for (std::size_t arc = 0, end = graph_.arc_count; arc < end; ++arc) {
      if (arc + 2 * kLookahead < end) {
        __builtin_prefetch(&next[graph_.heads[arc + 2 * kLookahead]]);
        __builtin_prefetch(&tails[next[graph_.heads[arc + kLookahead]]], 1);
      }
      tails[next[graph_.heads[arc]]++] = graph_.tails[arc];
      if (arc % 4096 == 0) watch_.worked(4096);
    }
    return tails;
  }

  template <int Width>
  void choose_greedily(const std::vector<Vertex>& vertices) {
    const int lanes = columns_.lanes, count = columns_.count;
    const Array<Vertex> tails = tails_into(vertices);
    const Array<Shares<Width>> crowding(graph_.vertex_count);
    const Array<bool> is_split(graph_.vertex_count);
    for (Vertex vertex = 0; vertex < graph_.vertex_count; ++vertex) {
      is_split[vertex] = graph_.degree(vertex) >= columns_.least_split_degree;
      std::fill_n(crowding[vertex].of, Width, 1.0f / (is_split[vertex] ? count : lanes));
    }
    const std::size_t slots = (vertices.size() + lanes - 1) / lanes * lanes;
    const Vertex* begin = tails.data();
    for (Vertex vertex : vertices) {
      const Vertex* const end = begin + in_degrees_[vertex];
      Shares<Width> harm{};
      for (const Vertex* tail = begin; tail < end; ++tail) {
        __builtin_prefetch(&crowding[tail[kLookahead]], 1);
        for (int quad = 0; quad < Width / 4; ++quad) harm.quads[quad] += crowding[*tail].quads[quad];
      }
      const int best = chosen_[vertex] = least_harmful(harm.of, slots);
      ++taken_[best];
      crowd(crowding.data(), is_split.data(), begin, end, best);
      watch_.worked(end - begin + 1);
      begin = end;
    }
  }

  // Of the columns whose next slot is below `slots`.
  int least_harmful(const float* harm, std::size_t slots) const {
    int best = -1;
    for (int column = 0; column < columns_.count; ++column) {
      if (std::size_t(taken_[column]) * columns_.count + column >= slots) continue;
      if (best < 0 || std::pair(harm[column], taken_[column]) < std::pair(harm[best], taken_[best])) best = column;
    }
    return best;
  }

  // In a list that is not split, an arc crowds both halves of its bank.
  template <int Width>
  void crowd(Shares<Width>* crowding, const bool* is_split, const Vertex* begin, const Vertex* end, int chosen) const {
    const bool has_splits = columns_.count > columns_.lanes;
    Shares<Width> growths[2];
    for (int column = 0; column < Width; ++column) {
      growths[false].of[column] = (column ^ chosen) & (columns_.lanes - 1) ? 1 : kGrowth;
      growths[true].of[column] = column ^ chosen ? 1 : kGrowth;
    }
    for (const Vertex* tail = begin; tail < end; ++tail) {
      Shares<Width>& shares = crowding[*tail];
      const float scale = 1 / (1 + (kGrowth - 1) * shares.of[chosen]);
      const Shares<Width>& growth = growths[has_splits && is_split[*tail]];
      for (int quad = 0; quad < Width / 4; ++quad) {
        shares.quads[quad] = shares.quads[quad] * growth.quads[quad] * scale + kLeastShare;
      }
    }
  }

  const Graph& graph_;
  const Columns columns_;
  const Arc* const in_degrees_;
  Watch& watch_;
  Array<std::uint8_t> chosen_;
  std::array<Vertex, kMostColumns> taken_{};
};

}  // namespace hopflow
