// The tail and the float64 weight of each arc, by the word of the kernel's stripes that holds it.
#pragma once

#include "fpga/placement.hpp"

namespace hopflow {

class ExactArcs {
 public:
  // To be passed by value: a loop then knows that its own stores do not change it.
  struct Tables {
    const std::uint32_t* tails;
    const double* weights;
    std::size_t stripe_words;
    std::uint32_t stripes_log2, lanes_log2;

    std::size_t word_count() const { return stripe_words << stripes_log2; }
    std::size_t index_of(std::uint32_t word) const {
      return (word & ((1u << stripes_log2) - 1)) * stripe_words + (word >> stripes_log2);
    }
    const std::uint32_t& tail_slot(std::uint32_t word) const { return tails[index_of(word)]; }
    const double& weight(std::uint32_t word, std::uint32_t head_slot) const {
      return weights[index_of(word) << lanes_log2 | (head_slot & ((1u << lanes_log2) - 1))];
    }
  };

  ExactArcs() = default;
  ExactArcs(const Placement& placement, Watch& watch)
      : tails_(placement.stripe_words * placement.stripes, kNone),
        weights_(placement.place_count()),
        tables_{tails_.data(), weights_.data(), std::size_t(placement.stripe_words),
                std::uint32_t(__builtin_ctz(placement.stripes)), std::uint32_t(placement.lanes_log2)} {
    placement.fill_places(weights_.data(), kInfinity, watch, [](double weight, std::uint32_t) { return weight; });
    for (const Placement::Group& group : placement.groups) {
      for (int half = 0; half <= group.is_split; ++half) {
        std::uint32_t* const stripe = &tails_[placement.stripe_of(group, half) * placement.stripe_words];
        for (std::uint32_t row = group.first_row; row < group.end_row; ++row) {
          std::fill_n(stripe + group.word_of(row), group.words_each, row * placement.lanes + group.bank);
        }
      }
    }
  }

  Tables tables() const { return tables_; }

 private:
  Array<std::uint32_t> tails_;
  Array<double> weights_;
  Tables tables_{};
};

}  // namespace hopflow
