"""Packs a graph for the kernel with no help from the host: vertex v is slot v, and nothing is reordered."""

import numpy as np

from hopflow._backends.fpga import abi


def group_starts(rows):
    starts, row = [], 0
    while row < rows:
        starts.append(row)
        row += 1 << max(row.bit_length() - 1 - abi.GROUP_BITS, 0)
    return np.array(starts)


def pack(size, tails, heads, weights, lanes, stripes):
    """The stripes, as [stripe, word, lane] of ARC; and the number of each arc's word.

    Given several stripes, two groups of every three are split, whatever their length.
    """
    rows = -(-size // lanes)
    starts = group_starts(rows)
    is_split = (np.add.outer(np.arange(len(starts)), np.arange(lanes)) % 3 != 1) & (stripes > 1)
    in_split_list = is_split[np.searchsorted(starts, tails // lanes, "right") - 1, tails % lanes]
    arc_stripes = np.where(in_split_list, tails % stripes & ~1 | heads // lanes % 2, tails % stripes)
    lists = (tails * stripes + arc_stripes) * lanes + heads % lanes
    order = np.argsort(lists, kind="stable")
    depths = np.empty(len(lists), int)
    depths[order] = np.arange(len(lists)) - np.searchsorted(lists[order], lists[order])
    lengths = np.zeros(rows * lanes, int)
    np.maximum.at(lengths, tails, depths + 1)

    table, firsts = np.zeros((len(starts), lanes), abi.GROUP), np.zeros((rows, lanes), int)
    ends = np.array([len(starts)] + [0] * (stripes - 1))
    for group, (start, stop) in enumerate(zip(starts, [*starts[1:], rows], strict=True)):
        for bank, length in enumerate(lengths.reshape(rows, lanes)[start:stop].max(axis=0).tolist()):
            used = [bank % stripes, bank % stripes ^ int(is_split[group, bank])]
            first = ends[used].max()
            table[group, bank] = first, length | (abi.GROUP_SPLIT if is_split[group, bank] else 0)
            firsts[start:stop, bank] = first + length * np.arange(stop - start)
            ends[used] = first + length * (stop - start)

    words = np.zeros((stripes, max(ends), lanes), abi.ARC)
    words["row"] = abi.NONE
    words[0, : len(table)] = table.view(abi.ARC)
    places = arc_stripes, firsts.ravel()[tails] + depths, heads % lanes
    words["row"][places], words["weight"][places] = heads // lanes, weights.view(np.int32)
    return words, places[1] * stripes + places[0]


def unstriped(stripes, lanes):
    """The results in order of vertex."""
    return np.stack([np.frombuffer(each, abi.RESULT).reshape(-1, lanes) for each in stripes], axis=1).ravel()
