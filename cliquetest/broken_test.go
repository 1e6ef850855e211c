package cliquetest_test

import (
	"errors"
	"math/rand/v2"

	"github.com/clique/clique"
	"github.com/clique/clique/cliquetest"
)

// A fault is one way to break the ring, and what a check should say of it.
type fault struct {
	name     string
	protocol clique.Protocol[*held] // replaces the ring's, if not nil
	change   func(*ringCase)        // is applied next, if not nil

	rule        cliquetest.Rule
	nodes       int // the fewest that show the fault
	node, round int // with that many nodes
	says        string
	diff        bool
	is          error
}

func (f fault) on(n int) ringCase {
	c := ringCase{Job: newRing(n)}
	if f.protocol != nil {
		c.Job.Protocol = f.protocol
	}
	if f.change != nil {
		f.change(&c)
	}
	return c
}

var errPlanted = errors.New("planted")

// sending returns the ring in which one node sends more in round 1.
func sending(node int, more func(*clique.Node, *clique.Outbox)) patched {
	return patched{send: func(v *clique.Node, _ *held, out *clique.Outbox) {
		if at(v, node, 1) {
			more(v, out)
		}
	}}
}

// promising returns the ring in which node 2 makes a given promise in round 1.
func promising(send, recv int) patched {
	return patched{counts: func(v *clique.Node, _ *held) (int, int) {
		if at(v, 2, 1) {
			return send, recv
		}
		return 1, 1
	}}
}

// modelFaults are those that Sequential finds too.
var modelFaults = []fault{
	{
		name: "sends too much", protocol: sending(2, func(_ *clique.Node, out *clique.Outbox) { out.Broadcast(1) }),
		rule: cliquetest.RuleModel, nodes: 3, node: 2, round: 1, says: "more than the limit of 3 words", is: clique.ErrBandwidth,
	},
	{
		name: "hides that it sends too much", protocol: sending(2, func(_ *clique.Node, out *clique.Outbox) {
			defer func() { _ = recover() }()
			out.Broadcast(1)
		}),
		rule: cliquetest.RuleModel, nodes: 3, node: 2, round: 1, says: "more than the limit", is: clique.ErrBandwidth,
	},
	{
		name: "is sent too much", protocol: patched{send: func(v *clique.Node, _ *held, out *clique.Outbox) {
			if v.N() > 1 {
				out.Send(1, 0)
			}
		}},
		rule: cliquetest.RuleModel, nodes: 2, node: 1, round: 0, says: "is sent 3 words", is: clique.ErrBandwidth,
	},
	{
		name: "sends astray", protocol: sending(2, func(v *clique.Node, out *clique.Outbox) { out.Send(v.N(), 0) }),
		rule: cliquetest.RuleModel, nodes: 3, node: 2, round: 1, says: "sends to 3", is: clique.ErrDestination,
	},
	{
		name: "Step fails", protocol: patched{step: func(v *clique.Node, _ *held, _ clique.Inbox) error {
			if at(v, 3, 2) {
				return errPlanted
			}
			return nil
		}},
		rule: cliquetest.RuleModel, nodes: 4, node: 3, round: 2, says: "Step: planted", is: errPlanted,
	},
	{
		name: "Send panics", protocol: patched{send: func(v *clique.Node, s *held, _ *clique.Outbox) { _ = s.words[v.ID()/2] }},
		rule: cliquetest.RuleModel, nodes: 3, node: 2, round: 0, says: "Send: panic at broken_test.go:",
	},
	{
		name: "Input panics", change: func(c *ringCase) {
			c.Job.Input = func(node int) *held {
				if node == 2 {
					panic("no input")
				}
				return &held{}
			}
		},
		rule: cliquetest.RuleModel, nodes: 3, node: 2, round: 0, says: "Input: panic at broken_test.go:",
	},
	{
		name: "has no Input", change: func(c *ringCase) { c.Job.Input = nil },
		rule: cliquetest.RuleModel, nodes: 1, node: -1, round: -1, says: "Input is nil", is: clique.ErrInvalidJob,
	},
}

var encodingFaults = []fault{
	{
		name: "Encode drops a word", protocol: patched{encode: func(dst []clique.Word, s *held) ([]clique.Word, error) {
			return pack(dst, &held{s.words[:min(2, len(s.words))], s.done}), nil
		}},
		rule: cliquetest.RuleEncoding, nodes: 1, node: 0, round: 2, says: "Decode does not undo Encode", diff: true,
	},
	{
		name: "Encode overwrites dst", protocol: patched{encode: func(dst []clique.Word, s *held) ([]clique.Word, error) {
			return pack(dst[:0], s), nil
		}},
		rule: cliquetest.RuleEncoding, nodes: 1, says: "Encode does not append",
	},
	{
		name: "Encode trusts spare room to be zero", protocol: patched{encode: func(dst []clique.Word, s *held) ([]clique.Word, error) {
			var old clique.Word
			if cap(dst) > len(dst)+1 {
				old = dst[:cap(dst)][len(dst)+1]
			}
			words := pack(dst, s)
			words[len(dst)+1] |= old
			return words, nil
		}},
		rule: cliquetest.RuleEncoding, nodes: 1, says: "appended to a used buffer", diff: true,
	},
	{
		name: "Decode keeps src", protocol: patched{decode: func(src []clique.Word) (*held, error) { return &held{src[1:], src[0] == 1}, nil }},
		rule: cliquetest.RuleEncoding, nodes: 1, says: "Decode keeps src", diff: true,
	},
	{
		name: "Decode fails", protocol: patched{decode: func([]clique.Word) (*held, error) { return nil, errPlanted }},
		rule: cliquetest.RuleEncoding, nodes: 1, says: "Decode: planted", is: errPlanted,
	},
	{
		name: "tells nil from empty, which Encode does not", change: func(c *ringCase) {
			c.Job.Input = func(int) *held { return &held{} }
			c.Job.Protocol = stepping(func(_ *clique.Node, s *held, _ clique.Inbox) {
				if s.words == nil {
					s.words = []clique.Word{1}
				}
			})
		},
		rule: cliquetest.RuleEncoding, nodes: 1, says: "differs once the node has moved", diff: true,
	},
}

var memoryFaults = []fault{
	{
		name: "Send changes the state", protocol: patched{send: func(v *clique.Node, s *held, _ *clique.Outbox) {
			if at(v, 2, 1) {
				s.words[0]++
			}
		}},
		rule: cliquetest.RuleReadOnly, nodes: 3, node: 2, round: 1, says: "Send changes the state", diff: true,
	},
	{
		name: "MsgCounts changes the state", protocol: patched{counts: func(v *clique.Node, s *held) (int, int) {
			s.words[0] += clique.Word(v.ID())
			return 1, 1
		}},
		rule: cliquetest.RuleReadOnly, nodes: 2, node: 1, says: "MsgCounts changes the state", diff: true,
	},
	{
		name: "Encode changes the state", protocol: patched{encode: func(dst []clique.Word, s *held) ([]clique.Word, error) {
			defer clear(s.words)
			return pack(dst, s), nil
		}},
		rule: cliquetest.RuleReadOnly, nodes: 1, says: "Encode changes the state", diff: true,
	},
	{
		name: "keeps the inbox", protocol: stepping(func(v *clique.Node, s *held, in clique.Inbox) {
			if at(v, 2, 1) {
				s.words = in.From(1)
			}
		}),
		rule: cliquetest.RuleInbox, nodes: 3, node: 2, round: 1, says: "slices.Clone(in.From(sender))", diff: true,
	},
	{
		name: "keeps the inbox as a buffer", protocol: stepping(func(v *clique.Node, s *held, in clique.Inbox) {
			if at(v, 1, 1) {
				s.words = in.From(0)[:0]
			}
		}),
		rule: cliquetest.RuleInbox, nodes: 2, node: 1, round: 2, says: "keeps memory of the inbox", diff: true,
	},
	{
		name: "Input is not fresh", change: func(c *ringCase) {
			states := make([]held, c.Job.Nodes)
			c.Job.Input = func(node int) *held { return &states[node] }
		},
		rule: cliquetest.RuleInput, nodes: 1, round: 1, says: "Step changes memory that Input hands out again", diff: true,
	},
	{
		name: "Input counts its calls", change: func(c *ringCase) {
			var calls clique.Word
			c.Job.Input = func(int) *held {
				calls++
				return &held{words: []clique.Word{calls}}
			}
		},
		rule: cliquetest.RuleInput, nodes: 1, says: "another state when it is called again", diff: true,
	},
	{
		name: "Input hands out spare room", change: func(c *ringCase) {
			buffers := make([][4]clique.Word, c.Job.Nodes)
			c.Job.Input = func(node int) *held { return &held{words: append(buffers[node][:0], 1)} }
		},
		rule: cliquetest.RuleInput, nodes: 1, node: -1, round: -1, says: "writes to memory that Input hands out", diff: true,
	},
	{
		name: "nodes share their input", protocol: stepping(func(v *clique.Node, s *held, _ clique.Inbox) {
			if at(v, 2, 0) {
				s.words[0]++
			}
		}),
		change: func(c *ringCase) {
			shared := []clique.Word{5}
			c.Job.Input = func(int) *held { return &held{words: shared} }
		},
		rule: cliquetest.RuleIsolation, nodes: 3, node: 2, says: "shares memory with node 0", diff: true,
	},
	{
		name: "nodes share a buffer", change: func(c *ringCase) {
			buffer := make([]clique.Word, 1)
			c.Job.Protocol = stepping(func(v *clique.Node, s *held, _ clique.Inbox) {
				if v.N() > 1 {
					s.words = append(buffer[:0], clique.Word(v.ID()))
				}
			})
		},
		rule: cliquetest.RuleIsolation, nodes: 2, says: "changed while other nodes ran", diff: true,
	},
	{
		name: "changes the Protocol value", change: func(c *ringCase) { c.Job.Protocol = &counting{} },
		rule: cliquetest.RuleProtocolValue, nodes: 3, node: 2, round: 1, says: "Step changes the Protocol value", diff: true,
	},
	{
		name: "scribbles in the Protocol value", change: func(c *ringCase) { c.Job.Protocol = scribbling{scratch: make([]clique.Word, 0, 4)} },
		rule: cliquetest.RuleProtocolValue, nodes: 1, node: -1, round: -1, says: "writes to a buffer in the Protocol value", diff: true,
	},
	{
		name: "Decode reuses its result", change: func(c *ringCase) {
			var last held
			c.Job.Protocol = patched{loaded: func(s *held) *held {
				last = *s
				return &last
			}}
		},
		rule: cliquetest.RuleSchedulers, nodes: 1, round: 2, says: "in a batch of 3 copies under ", diff: true,
	},
}

type counting struct {
	ring
	steps int
}

func (p *counting) Step(v *clique.Node, s *held, in clique.Inbox) (*held, error) {
	if at(v, 2, 1) {
		p.steps++
	}
	return p.ring.Step(v, s, in)
}

type scribbling struct {
	ring
	scratch []clique.Word
}

func (p scribbling) Send(v *clique.Node, s *held, out *clique.Outbox) {
	out.Send(next(v), append(p.scratch, s.words[0])...)
}

var chanceFaults = []fault{
	{
		name: "draws global randomness", protocol: stepping(func(v *clique.Node, s *held, _ clique.Inbox) {
			if at(v, 2, 1) {
				s.words[0] = rand.Uint64()
			}
		}),
		rule: cliquetest.RuleRepeatable, nodes: 3, node: 2, round: 1, says: "the result of Step differs between two runs", diff: true,
	},
	{
		name: "sends in map order", protocol: sending(2, func(_ *clique.Node, out *clique.Outbox) {
			for word := range map[clique.Word]bool{1: true, 2: true} {
				out.Send(1, word)
			}
		}),
		rule: cliquetest.RuleRepeatable, nodes: 3, node: 2, round: 1, says: "what Send sends differs between two runs", diff: true,
	},
	{
		name: "talks through a variable", change: func(c *ringCase) {
			var board clique.Word
			c.Job.Protocol = stepping(func(v *clique.Node, s *held, _ clique.Inbox) {
				if v.ID() > 0 {
					s.words[0] += board
				} else if v.N() > 1 {
					board = clique.Word(v.Round())
				}
			})
		},
		rule: cliquetest.RuleRepeatable, nodes: 2, node: 1, says: "global variables", diff: true,
	},
}

var costFaults = []fault{
	{
		name: "sends more than promised", protocol: promising(0, 1),
		rule: cliquetest.RuleMsgCounts, nodes: 3, node: 2, round: 1, says: "sends 1 words, but promised at most 0", is: clique.ErrMsgCounts,
	},
	{
		name: "is sent more than promised", protocol: promising(1, 0),
		rule: cliquetest.RuleMsgCounts, nodes: 3, node: 2, round: 1, says: "is sent 1 words, but promised at most 0", is: clique.ErrMsgCounts,
	},
	{
		name: "promises less than nothing", protocol: promising(-1, 1),
		rule: cliquetest.RuleMsgCounts, nodes: 3, node: 2, round: 1, says: "promised (-1, 1)", is: clique.ErrMsgCounts,
	},
	{
		name: "promises loosely", protocol: promising(1, 2), change: func(c *ringCase) { c.ExactCounts = true },
		rule: cliquetest.RuleMsgCounts, nodes: 3, node: 2, round: 1, says: "is sent 1 words, but promised 2",
	},
	{
		name: "takes too long", change: func(c *ringCase) { c.MaxRounds = 1 },
		rule: cliquetest.RuleRounds, nodes: 1, round: 1, says: "Case.MaxRounds", is: clique.ErrMaxRounds,
	},
	{
		name: "never ends", protocol: stepping(func(v *clique.Node, s *held, _ clique.Inbox) { s.done = v.ID() != 1 }),
		rule: cliquetest.RuleRounds, nodes: 2, node: 1, round: 10_020, says: "not done after the limit of 10020", is: clique.ErrMaxRounds,
	},
	{
		name: "sends too many words", change: func(c *ringCase) { c.MaxWords = 6 },
		rule: cliquetest.RuleWords, nodes: 4, node: 2, round: 1, says: "has sent 7 words so far, and Case.MaxWords is 6",
	},
	{
		name: "grows too large", change: func(c *ringCase) { c.MaxStateSize = 5 },
		rule: cliquetest.RuleStateSize, nodes: 1, round: 2, says: "encodes to 6 words, and Case.MaxStateSize is 5",
	},
	{
		name: "overloads a link", protocol: sending(2, func(v *clique.Node, out *clique.Outbox) { out.Send(next(v), 0) }),
		change: func(c *ringCase) { c.PlainLinks = true },
		rule:   cliquetest.RulePlainLinks, nodes: 3, node: 2, round: 1, says: "sends 2 words to node 0",
	},
	{
		name: "gives a wrong output", change: func(c *ringCase) {
			c.Verify = func(outputs []*held) error {
				if outputs[0].words[1] >= 5 {
					return errPlanted
				}
				return nil
			}
		},
		rule: cliquetest.RuleOutputs, nodes: 5, node: -1, round: -1, says: "outputs: [{words:[1 5 9] done:true} ", is: errPlanted,
	},
}
