package pj

import (
	"math/bits"

	"github.com/clique/clique"
)

// tree is the logarithmic protocol. When round k starts, a node i that is a
// multiple of 2ᵏ holds the composition of the permutations from i up to but
// excluding min(i + 2ᵏ, n). The odd multiples send theirs 2ᵏ nodes down. After
// the last level, one round asks node 0 and one round replies.
//
// The paper's pseudocode applies the higher node's permutation first. This
// follows its definition of the problem, in which π_0 comes first.
type tree struct{ codec }

// levels returns ⌈log₂ n⌉, which is also the round in which the asker asks.
func levels(v *clique.Node) int { return bits.Len(uint(v.N() - 1)) }

// passesOn reports whether v sends its permutation in this round.
func passesOn(v *clique.Node) bool {
	return v.ID() > 0 && bits.TrailingZeros(uint(v.ID())) == v.Round()
}

// child returns the node that sends v a permutation in the given round, if any.
func child(v *clique.Node, round int) (node int, ok bool) {
	if round < 0 || round >= levels(v) {
		return 0, false
	}
	node = v.ID() + 1<<round
	return node, bits.TrailingZeros(uint(v.ID())) > round && node < v.N()
}

func (tree) Step(v *clique.Node, s *State, in clique.Inbox) (*State, error) {
	if sender, ok := child(v, v.Round()-1); ok {
		later, err := expect(in, sender, len(s.perm))
		if err != nil {
			return s, err
		}
		for x, image := range s.perm {
			s.perm[x] = later[image]
		}
	}
	ask, asks := levels(v), v.ID() == s.asker
	switch {
	case asks && v.Round() == ask+2:
		return s, s.answer(in, 0)
	case v.ID() == 0 && v.Round() == ask+1:
		return s, s.jump(in, s.asker)
	case v.Round() == ask+2 || v.Round() > bits.TrailingZeros(uint(v.ID())):
		s.perm = nil
		if !asks {
			*s = State{done: true}
		}
	}
	return s, nil
}

func (tree) Send(v *clique.Node, s *State, out *clique.Outbox) {
	switch ask := levels(v); {
	case passesOn(v):
		out.Send(v.ID()-1<<v.Round(), s.perm...)
	case v.Round() == ask && v.ID() == s.asker:
		out.Send(0, s.pointer)
	case v.Round() == ask+1 && v.ID() == 0:
		out.Send(s.asker, s.pointer)
	}
}

func (tree) MsgCounts(v *clique.Node, s *State) (send, recv int) {
	asker, root := wordsIf(v.ID() == s.asker, 1), wordsIf(v.ID() == 0, 1)
	switch v.Round() - levels(v) {
	case 0:
		return asker, root
	case 1:
		return root, asker
	}
	_, hasChild := child(v, v.Round())
	return wordsIf(passesOn(v), len(s.perm)), wordsIf(hasChild, len(s.perm))
}
