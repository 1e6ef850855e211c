package route

import "github.com/clique/clique/internal/cluster"

// A Stream is all the words that one machine has for another, at least one.
type Stream struct {
	Src, Dst int32
	Words    []Word
}

// A Router takes pieces of consecutive words, one for each pair and ordered by
// source and destination, and returns their words at their destinations.
type Router func(w *Wire, pieces []piece) []piece

// Deliver routes streams, ordered by source and destination, and returns those
// for this process's machines, ordered by destination and source.
func (w *Wire) Deliver(router Router, streams []Stream) []Stream {
	pieces := make([]piece, 0, len(streams))
	var own []piece
	for _, s := range streams {
		p := piece{from: s.Src, to: s.Dst, src: s.Src, dst: s.Dst, stride: 1, step: 1, count: int32(len(s.Words)), words: s.Words}
		if s.Src == s.Dst {
			own = append(own, p)
		} else {
			pieces = append(pieces, p)
		}
	}
	return w.assemble(append(router(w, pieces), own...))
}

// assemble puts the words that each machine holds back in their order.
func (w *Wire) assemble(pieces []piece) []Stream {
	pieces = cluster.SortBy(cluster.SortBy(pieces, w.N, source), w.N, holder)
	streams := make([]Stream, 0, min(len(pieces), w.N*w.N))
	for _, parts := range cluster.Runs(pieces, func(p *piece) int { return holder(p)*w.N + source(p) }) {
		s := Stream{Src: parts[0].src, Dst: parts[0].from}
		if len(parts) == 1 && parts[0].step == 1 {
			s.Words = parts[0].words[:parts[0].count]
		} else {
			s.Words = interleave(parts)
		}
		streams = append(streams, s)
	}
	return streams
}

// interleave merges the pieces of one stream. It takes a few words from each
// in turn, so that the stretch of the stream being written stays in the cache.
func interleave(parts []piece) []Word {
	total := 0
	for i := range parts {
		total += int(parts[i].count)
	}
	words := make([]Word, total)
	for len(parts) > 0 {
		left := parts[:0]
		for _, p := range parts {
			if p.stride == 1 {
				copy(words[p.seq:], p.words[:p.count])
				continue
			}
			take := min(p.count, 8)
			for k := range take {
				words[p.seq+k*p.stride] = p.words[k*p.step]
			}
			if p.count > take {
				p.seq, p.count, p.words = p.seq+take*p.stride, p.count-take, p.words[take*p.step:]
				left = append(left, p)
			}
		}
		parts = left
	}
	return words
}

// Direct sends every word over its own link: max(1, D) rounds, where D is the
// most words of one pair.
func Direct(w *Wire, pieces []piece) []piece { return w.lastHop(pieces, selfTimed) }

// lastHop takes each piece to its destination.
func (w *Wire) lastHop(pieces []piece, rounds int) []piece {
	for i := range pieces {
		pieces[i].to = pieces[i].dst
	}
	return w.hop(pieces, rounds)
}

// TwoHop has each source deal its words, in order of destination, to
// consecutive relays, which deliver them. It takes about 2L rounds on most
// traffic, where L is the heaviest load divided by n, but up to 2L+n-1.
func TwoHop(w *Wire, pieces []piece) []piece { return w.relay(pieces, selfTimed, selfTimed) }

func (w *Wire) relay(pieces []piece, first, second int) []piece {
	n, parts := int32(w.N), 0
	for i := range pieces {
		parts += int(min(pieces[i].count, n))
	}
	dealt := make([]piece, 0, parts)
	for src, own := range cluster.Runs(pieces, source) {
		next := firstRelay(src, w.N)
		for _, p := range own {
			for k := range min(p.count, n) {
				part := p.every(k, n)
				part.to = (int32(next) + k) % n
				dealt = append(dealt, part)
			}
			next = (next + int(p.count)) % w.N
		}
	}
	return w.lastHop(w.hop(dealt, first), second)
}

// firstRelay is the relay of a source's first word. Steps of the golden ratio
// keep the relays of neighbouring sources far apart.
func firstRelay(src, n int) int { return int(uint64(uint32(src)*2654435769) * uint64(n) >> 32) }

// singles splits pieces of consecutive words into one piece a word.
func singles(pieces []piece) []piece {
	total := 0
	for i := range pieces {
		total += int(pieces[i].count)
	}
	words := make([]piece, 0, total)
	for _, p := range pieces {
		for k := range p.count {
			one := p
			one.seq, one.count, one.words = p.seq+k, 1, p.words[k:]
			words = append(words, one)
		}
	}
	return words
}
