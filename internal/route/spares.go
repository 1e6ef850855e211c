package route

import "slices"

// spares recycles the lists of pieces, which are as long as an exchange has
// words and last for one hop.
type spares struct {
	// Reserve, if set, is asked before a list for so many pieces is allocated.
	Reserve func(pieces int)

	lists [][]piece
	next  []int32
}

// take returns an empty list with room for n pieces.
func (s *spares) take(n int) []piece {
	for i, list := range s.lists {
		if cap(list) >= n {
			s.lists = slices.Delete(s.lists, i, i+1)
			return list[:0]
		}
	}
	if s.Reserve != nil {
		s.Reserve(n)
	}
	return make([]piece, 0, n+n/16)
}

// give takes back a list that nothing reads any more. Only the longest are kept.
func (s *spares) give(list []piece) {
	const kept = 6
	s.lists = append(s.lists, list)
	slices.SortFunc(s.lists, func(a, b []piece) int { return cap(a) - cap(b) })
	s.lists = slices.Delete(s.lists, 0, max(0, len(s.lists)-kept))
}

// sortByNextStop orders pieces, stably, by their field to, which names one of n
// machines. It takes over the list that it is given.
func (s *spares) sortByNextStop(pieces []piece, n int) []piece {
	if len(pieces) < n/16 {
		slices.SortStableFunc(pieces, func(a, b piece) int { return int(a.to - b.to) })
		return pieces
	}
	next := append(s.next[:0], make([]int32, n+1)...)
	for i := range pieces {
		next[pieces[i].to+1]++
	}
	for m := range n {
		next[m+1] += next[m]
	}
	sorted := s.take(len(pieces))[:len(pieces)]
	for i := range pieces {
		place := &next[pieces[i].to]
		sorted[*place] = pieces[i]
		*place++
	}
	s.next = next
	s.give(pieces)
	return sorted
}
