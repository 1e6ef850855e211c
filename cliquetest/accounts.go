package cliquetest

import (
	"cmp"

	"github.com/clique/clique"
	"github.com/clique/clique/internal/engine"
)

// Stats is what a job cost when it ran alone.
type Stats struct {
	// Rounds is the job's length: the rounds in which some node was not done.
	Rounds int
	// Words is the number of words that the nodes sent.
	Words int
	// LargestState is the most words to which a state encoded, the paper's M.
	LargestState int
	// HeaviestLink is the most words that one node sent to one other in a round.
	HeaviestLink int
	// Promised is the sum of all the bounds of MsgCounts, each capped at N, and
	// Used is the sum of what they bounded. They are equal if MsgCounts is exact.
	// The further apart they are, the less [clique.Deterministic] can balance.
	Promised, Used int
}

// include widens s to cover another job: the worst costs, and the sums of counts.
func (s *Stats) include(t Stats) {
	*s = Stats{
		Rounds: max(s.Rounds, t.Rounds), Words: max(s.Words, t.Words),
		LargestState: max(s.LargestState, t.LargestState), HeaviestLink: max(s.HeaviestLink, t.HeaviestLink),
		Promised: s.Promised + t.Promised, Used: s.Used + t.Used,
	}
}

// account holds the round that s has just run to the promises and the budgets.
// Like Deterministic, it blames a sender before a receiver.
func (a *audit[S]) account(s *Stepper[S]) *Failure {
	round := s.round - 1
	var sending, receiving, links, budget *Failure
	for node, done := range s.done {
		if done {
			continue
		}
		at, t := place{node, round}, &a.trace[node].turns[round]
		a.stats.Rounds = round + 1
		sending = cmp.Or(sending, a.kept(at, "sends", len(t.sent), t.bound.Send))
		receiving = cmp.Or(receiving, a.kept(at, "is sent", len(s.inboxes[node]), t.bound.Recv))
		links = cmp.Or(links, a.links(at, t.sent))
		if a.stats.Words += len(t.sent); budget == nil && a.c.MaxWords > 0 && a.stats.Words > a.c.MaxWords {
			budget = at.breaksf(RuleWords, "the job has sent %d words so far, and Case.MaxWords is %d", a.stats.Words, a.c.MaxWords)
		}
	}
	return cmp.Or(sending, receiving, links, budget)
}

func (a *audit[S]) kept(at place, verb string, words, bound int) *Failure {
	a.stats.Promised += bound
	a.stats.Used += words
	switch {
	case words > bound:
		return at.breaks(RuleMsgCounts, engine.BrokenPromise(verb, words, bound))
	case words < bound && a.c.ExactCounts:
		return at.breaksf(RuleMsgCounts, "the node %s %d words, but promised %d, and Case.ExactCounts is set", verb, words, bound)
	}
	return nil
}

// links weighs the links that one node's words take. They are sorted by receiver.
func (a *audit[S]) links(at place, sent []clique.Message) *Failure {
	most, to, run := 0, 0, 0
	for i, m := range sent {
		if run++; i > 0 && m.To != sent[i-1].To {
			run = 1
		}
		if m.To != at.node && run > most {
			most, to = run, m.To
		}
	}
	a.stats.HeaviestLink = max(a.stats.HeaviestLink, most)
	if most > 1 && a.c.PlainLinks {
		return at.breaksf(RulePlainLinks, "the node sends %d words to node %d, and a link of the plain clique carries one a round", most, to)
	}
	return nil
}
