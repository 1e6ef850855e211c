package mis

import (
	"fmt"
	"slices"
)

// Verify checks that set, in any order, is a maximal independent set of g: no
// two of its vertices are adjacent, and every other vertex is adjacent to one of
// them. It shares no logic with the protocol. The error names a counterexample.
func Verify(g Graph, set []int64) error {
	ids, err := vertices(g)
	if err != nil {
		return fmt.Errorf("mis: %w", err)
	}
	chosen := make(map[int64]bool, len(set))
	for _, id := range set {
		if _, ok := slices.BinarySearch(ids, id); !ok {
			return fmt.Errorf("mis: the set holds %d, which is not a vertex", id)
		}
		if chosen[id] {
			return fmt.Errorf("mis: the set holds vertex %d twice", id)
		}
		chosen[id] = true
	}
	for _, v := range ids {
		in, covered := chosen[v], false
		for u := range idsOf(g.From(v)) {
			if covered = chosen[u]; covered && in {
				return fmt.Errorf("mis: the set is not independent: vertices %d and %d are adjacent", v, u)
			} else if covered {
				break
			}
		}
		if !in && !covered {
			return fmt.Errorf("mis: the set is not maximal: vertex %d could join it", v)
		}
	}
	return nil
}
