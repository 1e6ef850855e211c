package cliquetest

import (
	"cmp"
	"slices"
)

// A replay runs each node again on the inboxes that the audit recorded, and
// expects what it recorded. It takes one node from its input to its output
// before it starts the next, from the highest down. A legal node cannot notice
// that, but one that talks to others through a global variable can.
type replay struct {
	moving bool // each state goes through Encode and Decode before it is used
	rule   Rule
	legend string
	advice string
}

var (
	again = replay{
		rule: RuleRepeatable, legend: "-first run +another",
		advice: " differs between two runs; take chance only from Node.Rand, sort the keys of a map, and keep nothing in global variables or closures",
	}
	moved = replay{
		moving: true, rule: RuleEncoding, legend: "-at home +moved",
		advice: " differs once the node has moved; Encode loses something that comparing states does not show, " +
			"such as nil against empty, two references to the same memory, or a field that Case.Compare ignores",
	}
)

// replay returns the divergence of the earliest round, and of those the lowest node's.
func (a *audit[S]) replay(how replay) (first *Failure) {
	for node := range slices.Backward(a.trace) {
		if f := a.replayNode(how, node); f != nil && (first == nil || f.Round <= first.Round) {
			first = f
		}
	}
	return first
}

func (a *audit[S]) replayNode(how replay, node int) *Failure {
	s, f := a.inputAgain(node)
	if f != nil {
		return f
	}
	if how.moving {
		s, f = a.call.move(place{node, 0}, s)
	}
	for round := 0; f == nil && round < len(a.trace[node].turns); round++ {
		s, f = a.replayTurn(how, place{node, round}, s)
	}
	if f != nil && f.Rule != how.rule {
		return place{f.Node, f.Round}.breaksf(how.rule, "the outcome%s: %w", how.advice, f.Err)
	}
	return f
}

func (a *audit[S]) replayTurn(how replay, at place, s S) (S, *Failure) {
	same := func(what string, want, got any) *Failure {
		if diff := a.diff(want, got); diff != "" {
			return at.differs(how.rule, diff, how.legend, what+how.advice)
		}
		return nil
	}
	t := &a.trace[at.node].turns[at.round]
	s, done, f := a.call.step(at, s, t.inbox)
	if f == nil {
		f = cmp.Or(same("the result of Step", t.after, s), same("Done", t.done, done))
	}
	if f == nil && how.moving {
		s, f = a.call.move(at, s)
	}
	if f != nil || done {
		return s, f
	}
	bound, f := a.call.counts(at, s)
	if f != nil {
		return s, f
	}
	sent, f := a.call.send(at, s)
	if f == nil && !slices.Equal(t.sent, sent) {
		f = same("what Send sends", t.sent, sent)
	}
	return s, cmp.Or(f, same("MsgCounts", t.bound, bound))
}

// repeat looks hard for chance. Go swaps the two keys of a small map only one
// time in eight, so a small job takes many runs; a large one has many maps.
func (a *audit[S]) repeat() *Failure {
	turns := 0
	for _, h := range a.trace {
		turns += len(h.turns)
	}
	for range max(2, min(128, 8192/turns)) {
		if f := a.replay(again); f != nil {
			return f
		}
	}
	return nil
}
