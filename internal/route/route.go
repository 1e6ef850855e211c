package route

import "github.com/clique/clique/internal/cluster"

// A Stream is all the words that one machine has for another, at least one.
type Stream struct {
	Src, Dst int32
	Words    []Word
}

// A Router takes pieces of consecutive words, one for each pair and ordered by
// source and destination, and returns their words at their destinations.
type Router func(w *Wire, pieces []piece) arrivals

// arrivals are lists of pieces that are home, each ordered by destination.
type arrivals [][]piece

// Deliver routes streams, ordered by source and destination, and returns those
// for this process's machines, ordered by destination and source.
func (w *Wire) Deliver(router Router, streams []Stream) []Stream {
	pieces := w.take(len(streams))
	var own []piece
	for _, s := range streams {
		p := piece{from: s.Src, to: s.Dst, src: s.Src, dst: s.Dst, stride: 1, step: 1, count: int32(len(s.Words)), store: w.store(s.Words)}
		if s.Src == s.Dst {
			own = append(own, p)
		} else {
			pieces = append(pieces, p)
		}
	}
	streams = w.assemble(append(router(w, pieces), own))
	clear(w.stores)
	w.stores = w.stores[:0]
	return streams
}

// assemble puts the words that each machine holds back in their order.
func (w *Wire) assemble(lists arrivals) (streams []Stream) {
	if w.inbound == nil {
		w.inbound = make([][]Word, w.N)
	}
	for _, list := range lists {
		defer w.give(list)
	}
	held := make(arrivals, len(lists))
	for {
		dst := w.N
		for _, list := range lists {
			if len(list) > 0 {
				dst = min(dst, holder(&list[0]))
			}
		}
		if dst == w.N {
			return streams
		}
		for i, list := range lists {
			end := 0
			for ; end < len(list) && holder(&list[end]) == dst; end++ {
				w.queue.Add(source(&list[end]), int(list[end].count))
			}
			held[i], lists[i] = list[:end], list[end:]
		}
		for _, parts := range held {
			for len(parts) > 0 {
				parts = w.interleave(parts)
			}
		}
		w.queue.Sort()
		for src := range w.queue.All {
			streams = append(streams, Stream{int32(src), int32(dst), w.inbound[src]})
			w.inbound[src] = nil
		}
		w.queue.Clear()
	}
}

// interleave copies words from one machine's pieces to w.inbound, whose lengths
// are in w.queue, and returns the pieces that have more. It takes only a few
// from each, so that the stretch of a stream being written stays in the cache.
func (w *Wire) interleave(parts []piece) []piece {
	left := parts[:0]
	for i := range parts {
		p := &parts[i]
		words, own := w.inbound[p.src], w.wordsOf(p)
		if words == nil {
			length := w.queue.Of(source(p))
			if length == int(p.count) && p.step == 1 { // the whole stream
				w.inbound[p.src] = own[:length]
				continue
			}
			words = make([]Word, length)
			w.inbound[p.src] = words
		}
		if p.stride == 1 {
			copy(words[p.seq:], own[:p.count])
			continue
		}
		take := min(p.count, 8)
		for k := range take {
			words[p.seq+k*p.stride] = own[k*p.step]
		}
		if p.count > take {
			p.seq, p.at, p.count = p.seq+take*p.stride, p.at+take*p.step, p.count-take
			left = append(left, *p)
		}
	}
	return left
}

// Direct sends every word over its own link: max(1, D) rounds, where D is the
// most words of one pair.
func Direct(w *Wire, pieces []piece) arrivals { return w.lastHop(pieces, selfTimed) }

// lastHop takes each piece to its destination.
func (w *Wire) lastHop(pieces []piece, rounds int) arrivals {
	for i := range pieces {
		pieces[i].to = pieces[i].dst
	}
	return arrivals{w.hop(pieces, rounds)}
}

// TwoHop has each source deal its words, in order of destination, to
// consecutive relays, which deliver them. It takes about 2L rounds on most
// traffic, where L is the heaviest load divided by n, but up to 2L+n-1.
func TwoHop(w *Wire, pieces []piece) arrivals { return w.relay(pieces, selfTimed, selfTimed) }

func (w *Wire) relay(pieces []piece, first, second int) arrivals {
	n, parts := int32(w.N), 0
	for i := range pieces {
		parts += int(min(pieces[i].count, n))
	}
	dealt := w.take(parts)
	for src, own := range cluster.Runs(pieces, source) {
		next := firstRelay(src, w.N)
		for _, p := range own {
			for k := range min(p.count, n) {
				dealt = append(dealt, p)
				part := &dealt[len(dealt)-1]
				part.keepEvery(k, n)
				if part.to = int32(next) + k; part.to >= n {
					part.to -= n
				}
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
func (w *Wire) singles(pieces []piece) []piece {
	total := 0
	for i := range pieces {
		total += int(pieces[i].count)
	}
	words := w.take(total)
	for _, p := range pieces {
		for k := range p.count {
			one := p
			one.seq, one.at, one.count = p.seq+k, p.at+k, 1
			words = append(words, one)
		}
	}
	return words
}
