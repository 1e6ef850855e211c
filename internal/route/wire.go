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
	step               int32 // word k is words[k*step]
	rest, via          int32 // counters in the header; each router says what for
	words              []Word
}

func holder(p *piece) int      { return int(p.from) }
func nextStop(p *piece) int    { return int(p.to) }
func source(p *piece) int      { return int(p.src) }
func destination(p *piece) int { return int(p.dst) }

// keepEvery cuts a piece of consecutive words down to the words k, k+stride, ...
func (p *piece) keepEvery(k, stride int32) {
	p.seq, p.count, p.words = p.seq+k, (p.count-k+stride-1)/stride, p.words[k:]
	p.stride, p.step = stride, stride
}

var pieceFormat = cluster.Format[piece]{
	Append: func(dst []Word, p *piece) []Word {
		dst = append(dst, cluster.Pack(p.to, p.count), cluster.Pack(p.src, p.dst),
			cluster.Pack(p.seq, p.stride), cluster.Pack(p.rest, p.via))
		for k := range int(p.count) {
			dst = append(dst, p.words[k*int(p.step)])
		}
		return dst
	},
	Read: func(src []Word) (p piece, rest []Word) {
		p.to, p.count = cluster.Unpack(src[0])
		p.src, p.dst = cluster.Unpack(src[1])
		p.seq, p.stride = cluster.Unpack(src[2])
		p.rest, p.via = cluster.Unpack(src[3])
		p.step, p.words = 1, src[4:4+p.count]
		return p, src[4+p.count:]
	},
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
	for from, held := range cluster.Runs(pieces, holder) {
		for i := range held {
			w.enqueue(from, int(held[i].to), int(held[i].count))
		}
		own, _ := w.queue.Totals()
		if rounds == selfTimed && own > 1 {
			w.headers(w.Rounds, from, 0)
		}
		longest = max(longest, own)
		w.queue.Clear()
	}
	if rounds == selfTimed {
		rounds = max(1, w.Max(longest))
	}
	w.finish(longest, rounds)
	pieces = w.sortByNextStop(cluster.Ship(w.Cluster, pieceFormat, pieces, nextStop), w.N)
	for i := range pieces {
		pieces[i].from = pieces[i].to
	}
	return pieces
}

// enqueue books the next count rounds of the link from one machine to another.
func (w *Wire) enqueue(from, to, count int) {
	if from == to {
		return
	}
	if w.Trace != nil {
		for k := range count {
			w.Trace(w.Rounds+w.queue.Of(to)+k, from, to)
		}
	}
	w.queue.Add(to, count)
	w.Messages += count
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
