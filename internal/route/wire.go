// Package route moves words in the plain congested clique, where each ordered
// pair of machines carries one message a round. A message is a word and a
// header of a few counters, or a header alone; silence is observable; and what
// a machine sends to itself uses no link. docs/routing.md describes the
// routers and proves their bounds.
//
// Every function works on the machines of one process, and all processes call
// it together.
package route

import (
	"fmt"

	"github.com/clique/clique/internal/cluster"
)

// Word is the unit of communication.
type Word = uint64

// A piece is some words of one stream that take the same path: those numbered
// seq, seq+stride, and so on. Each is a message of its own on a link.
type piece struct {
	from, to           int32 // the machine that holds it, and its next stop
	src, dst           int32
	seq, stride, count int32
	store, at, step    int32 // word k lies in Wire.stores[store], at at+k*step
	rest, via          int32 // counters in the header; each router says what for
}

func holder(p *piece) int      { return int(p.from) }
func nextStop(p *piece) int    { return int(p.to) }
func source(p *piece) int      { return int(p.src) }
func destination(p *piece) int { return int(p.dst) }

// keepEvery cuts a piece of consecutive words down to the words k, k+stride, ...
func (p *piece) keepEvery(k, stride int32) {
	p.seq, p.at, p.count = p.seq+k, p.at+k, (p.count-k+stride-1)/stride
	p.stride, p.step = stride, stride
}

// store keeps words until the exchange ends, for pieces to point into. Pieces
// hold no Go pointer, which makes them cheaper to move.
func (w *Wire) store(words []Word) int32 {
	w.stores = append(w.stores, words)
	return int32(len(w.stores) - 1)
}

func (w *Wire) wordsOf(p *piece) []Word { return w.stores[p.store][p.at:] }

// pieceFormat takes pieces, with their words, to the process of their next stop.
func (w *Wire) pieceFormat() cluster.Format[piece] {
	return cluster.Format[piece]{
		Append: func(dst []Word, p *piece) []Word {
			dst = append(dst, cluster.Pack(p.to, p.count), cluster.Pack(p.src, p.dst),
				cluster.Pack(p.seq, p.stride), cluster.Pack(p.rest, p.via))
			for k, words := 0, w.wordsOf(p); k < int(p.count); k++ {
				dst = append(dst, words[k*int(p.step)])
			}
			return dst
		},
		Read: func(src []Word) (p piece, rest []Word) {
			p.to, p.count = cluster.Unpack(src[0])
			p.src, p.dst = cluster.Unpack(src[1])
			p.seq, p.stride = cluster.Unpack(src[2])
			p.rest, p.via = cluster.Unpack(src[3])
			p.from, p.store, p.step = p.to, w.store(src[4:4+p.count]), 1
			return p, src[4+p.count:]
		},
	}
}

// Wire is the links of the clique. Every message of every router passes
// through it, and it refuses a second message on a link in a round.
type Wire struct {
	*cluster.Cluster
	// Rounds is how long the links have been in use, the same in every
	// process. Messages counts what this process's machines put on them.
	Rounds, Messages int
	// Trace, if set, is told of each message that a local machine sends.
	Trace func(round, from, to int)

	queue   *cluster.Gauge // by peer, the words that one machine has for it
	inbound [][]Word       // by source, the stream that one machine is assembling
	stores  [][]Word
	spares
}

// NewWire returns the unused links of c.
func NewWire(c *cluster.Cluster) *Wire { return &Wire{Cluster: c, queue: cluster.NewGauge(c.N)} }

// selfTimed is the length of a hop that lasts as long as its longest queue.
// Machines with a queue above 1 say so in a header to all in the first round.
const selfTimed = -1

// hop moves each piece to its next stop. Each machine keeps a queue per peer
// and sends one word from each per round, for the given number of rounds.
// Pieces go in, and come out, ordered by the machine that holds them; the list
// that goes in is used up.
func (w *Wire) hop(pieces []piece, rounds int) []piece {
	longest := 0
	for next := 0; next < len(pieces); {
		from, own := pieces[next].from, 0
		for ; next < len(pieces) && pieces[next].from == from; next++ {
			p := &pieces[next]
			own = max(own, w.enqueue(int(from), int(p.to), int(p.count)))
			p.from = p.to
		}
		if rounds == selfTimed && own > 1 {
			w.headers(w.Rounds, int(from), 0)
		}
		longest = max(longest, own)
		w.queue.Clear()
	}
	if rounds == selfTimed {
		rounds = max(1, w.Max(longest))
	}
	w.finish(longest, rounds)
	return w.sortByNextStop(cluster.Ship(w.Cluster, w.pieceFormat(), pieces, nextStop), w.N)
}

// enqueue books the next count rounds of the link from one machine to another,
// and returns the length of its queue.
func (w *Wire) enqueue(from, to, count int) int {
	if from == to {
		return 0
	}
	booked := w.queue.Of(to)
	for k := 0; w.Trace != nil && k < count; k++ {
		w.Trace(w.Rounds+booked+k, from, to)
	}
	w.queue.Add(to, count)
	w.Messages += count
	return booked + count
}

// finish lets a hop's rounds pass, and checks that every queue fitted in them.
func (w *Wire) finish(longest, rounds int) {
	if longest > rounds {
		w.Abort(fmt.Errorf("clique: internal error: a router put %d messages on one link in %d rounds", longest, rounds))
	}
	w.Rounds += rounds
}

// headers sends a header from one machine to all in the given round. It rides
// on a word wherever w.queue has one at the given position, and else goes alone.
func (w *Wire) headers(round, from, position int) {
	w.Messages += w.N - 1
	for _, length := range w.queue.All {
		if length > position {
			w.Messages--
		}
	}
	for to := 0; w.Trace != nil && to < w.N; to++ {
		if to != from && w.queue.Of(to) <= position {
			w.Trace(round, from, to)
		}
	}
}

// header sends a header alone.
func (w *Wire) header(round, from, to int) {
	w.Messages++
	if w.Trace != nil {
		w.Trace(round, from, to)
	}
}

// Said is a word that one machine sends to many.
type Said struct {
	Machine int
	Word    Word
}

func speaker(s *Said) int { return s.Machine }

var saidFormat = cluster.Format[Said]{
	Append: func(dst []Word, s *Said) []Word { return append(dst, Word(s.Machine), s.Word) },
	Read:   func(src []Word) (Said, []Word) { return Said{int(src[0]), src[1]}, src[2:] },
}

// Broadcast sends each word to every machine in one self-timed hop: a
// machine's k-th word takes all its links in round k. Words go in and come out
// ordered by machine, and what all have heard is stored once.
func (w *Wire) Broadcast(said []Said) []Said {
	for from, own := range cluster.Runs(said, speaker) {
		for k := range own {
			w.headers(w.Rounds+k, from, 0)
		}
	}
	heard, longest := cluster.Share(w.Cluster, saidFormat, said), 1
	for _, own := range cluster.Runs(heard, speaker) {
		longest = max(longest, len(own))
	}
	w.Rounds += longest
	return heard
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
