package cliquetest

import (
	"math/bits"

	"pgregory.net/rapid"

	"github.com/clique/clique"
)

// Traffic generates one round's words among n nodes, for n ≥ 1, as skewed as the
// model allows: no node sends or receives more than n, and often one does
// exactly that. A round overlays a few patterns: all to one node, one to all,
// one heavy link, a heavy link out of every node, and one range of nodes to
// another. Each word is its own index, so that a lost or repeated one shows.
// Traffic shrinks toward none, and fits [clique.Route].
func Traffic(n int) *rapid.Generator[[]clique.Message] {
	return rapid.Custom(func(t *rapid.T) []clique.Message {
		if n < 1 {
			t.Fatalf("cliquetest: Traffic(%d): want at least 1 node", n)
		}
		var messages []clique.Message
		sent, received := make([]int, n), make([]int, n)
		for _, links := range rapid.SliceOfN(patterns(n), 0, 4).Draw(t, "patterns") {
			for _, l := range links {
				for range min(l.words, n-sent[l.from], n-received[l.to]) {
					messages = append(messages, clique.Message{From: l.from, To: l.to, Word: clique.Word(len(messages))})
					sent[l.from]++
					received[l.to]++
				}
			}
		}
		return messages
	})
}

type link struct{ from, to, words int }

func patterns(n int) *rapid.Generator[[]link] {
	return rapid.Custom(func(t *rapid.T) []link {
		a, b := rapid.IntRange(0, n-1).Draw(t, "a"), rapid.IntRange(0, n-1).Draw(t, "b")
		k := between(t, "k", 1, n)
		// block joins each of a range of senders to each of a range of receivers.
		block := func(senders, receivers, words int) (links []link) {
			for i := range senders * receivers {
				links = append(links, link{(a + i/receivers) % n, (b + i%receivers) % n, words})
			}
			return links
		}
		return evenly(t, "pattern", []func() []link{
			func() []link { return block(1, 1, k) },
			func() []link { return block(1, 1, n) },
			func() []link { return block(n, 1, 1) },
			func() []link { return block(1, n, 1) },
			func() []link { return block(k, k, n/k) },
			func() []link { return block(n, n, 1) },
			func() (links []link) {
				for from := range n {
					links = append(links, link{from, (from + b) % n, n})
				}
				return links
			},
		})()
	})
}

// SkewedJobs generates legal jobs of n nodes, for n ≥ 1, that send up to 8 rounds
// of [Traffic]. Their MsgCounts are exact, and an output is a digest of all that
// its node was sent, in order. Use them to test a [clique.Scheduler] of your own
// against Sequential, or as awkward company for a job from [clique.Erase].
func SkewedJobs(n int) *rapid.Generator[clique.Job[clique.State]] {
	return rapid.Custom(func(t *rapid.T) clique.Job[clique.State] {
		if n < 1 {
			t.Fatalf("cliquetest: SkewedJobs(%d): want at least 1 node", n)
		}
		var p script
		for _, messages := range rapid.SliceOfN(Traffic(n), 0, 8).Draw(t, "rounds") {
			parts := make([]part, n)
			for _, m := range messages {
				parts[m.From].to = append(parts[m.From].to, m.To)
				parts[m.To].receives++
			}
			p.rounds = append(p.rounds, parts)
		}
		return clique.Erase(clique.Job[digest]{
			Name: "skewed", Protocol: p, Nodes: n, Seed: rapid.Uint64().Draw(t, "seed"),
			Input: func(node int) digest { return digest{sum: clique.Word(node)} },
		})
	})
}

// A script is the protocol that sends given traffic.
type script struct {
	clique.Defaults[digest]
	rounds [][]part // by round and node
}

type part struct {
	to       []int
	receives int
}

type digest struct {
	sum  clique.Word
	done bool
}

func (d digest) Done() bool { return d.done }

func (p script) Step(v *clique.Node, d digest, in clique.Inbox) (digest, error) {
	sum := d.sum + v.Rand().Uint64()
	for sender, word := range in.All() {
		sum = bits.RotateLeft64(sum^word, 23)*0x9e3779b97f4a7c15 + clique.Word(sender)
	}
	return digest{sum, v.Round() == len(p.rounds)}, nil
}

func (p script) Send(v *clique.Node, d digest, out *clique.Outbox) {
	for i, to := range p.rounds[v.Round()][v.ID()].to {
		out.Send(to, d.sum+clique.Word(i))
	}
}

func (p script) MsgCounts(v *clique.Node, _ digest) (send, recv int) {
	own := p.rounds[v.Round()][v.ID()]
	return len(own.to), own.receives
}
