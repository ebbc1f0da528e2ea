#include "host/engine/sharing.h"

#include "host/base/text.h"

namespace spall {
namespace {

/// Given what each rank sees, what each gets: every item goes to the poorest rank that sees it. Items that
/// few see go first, so that a rank with no choice is not left out.
template <class Item>
std::vector<std::vector<Item>> share_out(const std::vector<std::vector<Item>>& seen) {
  std::vector<Item> items;
  std::map<Item, std::vector<size_t>> viewers;
  for (size_t rank = 0; rank < seen.size(); ++rank) {
    for (const Item& item : seen[rank]) {
      if (viewers[item].empty()) items.push_back(item);
      viewers[item].push_back(rank);
    }
  }
  std::stable_sort(items.begin(), items.end(),
                   [&](const Item& a, const Item& b) { return viewers[a].size() < viewers[b].size(); });

  std::vector<std::vector<Item>> shares(seen.size());
  const auto is_poorer = [&](size_t a, size_t b) {
    return std::pair(shares[a].size(), seen[a].size()) < std::pair(shares[b].size(), seen[b].size());
  };
  for (const Item& item : items)
    shares[*std::min_element(viewers[item].begin(), viewers[item].end(), is_poorer)].push_back(item);

  // A rank that got nothing joins in on the item with the fewest guests.
  std::map<Item, int> guests;
  const auto is_quieter = [&](const Item& a, const Item& b) { return guests[a] < guests[b]; };
  for (size_t rank = 0; rank < seen.size(); ++rank) {
    if (!shares[rank].empty() || seen[rank].empty()) continue;
    shares[rank] = {*std::min_element(seen[rank].begin(), seen[rank].end(), is_quieter)};
    ++guests[shares[rank][0]];
  }
  return shares;
}

}  // namespace

std::vector<int> Neighbours::own_gpus(const std::vector<int>& wanted) const {
  const auto is_wanted = [&](int index) { return wanted.empty() || contains(wanted, index); };
  const auto uuids_of = [&](const Allotment& rank) {
    Names uuids;
    for (const auto& [index, uuid] : rank.gpus) {
      if (is_wanted(index)) uuids.push_back(uuid);
    }
    return uuids;
  };
  const Names share = share_out(map_to_vector(ranks, uuids_of)).at(own);

  std::vector<int> indices;
  for (const auto& [index, uuid] : ranks[own].gpus) {
    if (is_wanted(index) && contains(share, uuid)) indices.push_back(index);
  }
  return indices;
}

int Neighbours::own_threads() const {
  const auto shares = share_out(map_to_vector(ranks, &Allotment::processors));
  const CpuQuota& quota = ranks.at(own).quota;
  if (std::isinf(quota.cores)) return std::max(1, static_cast<int>(shares[own].size()));

  // The ranks under one quota take a thread each in turn, until it is used up.
  auto left = static_cast<size_t>(std::ceil(quota.cores));
  int threads = 0;
  for (size_t turn = 0; turn < shares[own].size(); ++turn) {
    for (size_t rank = 0; rank < ranks.size() && left > 0; ++rank) {
      if (ranks[rank].quota.group != quota.group || turn >= shares[rank].size()) continue;
      --left;
      threads += rank == own ? 1 : 0;
    }
  }
  return std::max(1, threads);
}

}  // namespace spall
