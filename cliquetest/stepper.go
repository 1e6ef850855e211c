package cliquetest

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/clique/clique"
	"github.com/clique/clique/internal/engine"
)

// A Stepper runs one job a round at a time, and shows what each node holds in
// between. It gives the outputs and the errors of [clique.Sequential] without
// options, and checks nothing more. Make one with [NewStepper].
type Stepper[S clique.State] struct {
	name         string
	nodes        nodes[S]
	round, limit int
	states       []S
	done         []bool
	// inboxes and outboxes hold the last round's words, by receiver and by
	// sender. Each round makes new slices, so the old ones can be kept.
	inboxes, outboxes [][]clique.Message
	failure           *Failure
}

// nodes is how a Stepper reaches the job's code: through a caller, or through
// an audit that watches each call.
type nodes[S clique.State] interface {
	input(node int) (S, *Failure)
	step(at place, s S, inbox []clique.Message) (next S, done bool, f *Failure)
	send(at place, s S) ([]clique.Message, *Failure)
}

// NewStepper calls the job's Input for every node, and stops before round 0.
// Its error is a [*clique.JobError].
func NewStepper[S clique.State](job clique.Job[S]) (*Stepper[S], error) {
	if err := validate(job); err != nil {
		return nil, err
	}
	s := start(job, newCaller(job), defaultLimit(job.Nodes))
	if err := s.err(); err != nil {
		return nil, err
	}
	return s, nil
}

// defaultLimit is the default of clique.WithMaxRounds.
func defaultLimit(n int) int { return 10_000 + 10*n }

// validate lets a scheduler put into words what is wrong with an invalid job.
func validate[S clique.State](job clique.Job[S]) error {
	if job.Protocol != nil && job.Input != nil && 1 <= job.Nodes && job.Nodes <= clique.DefaultLimits().Nodes {
		return nil
	}
	_, err := clique.Sequential(context.Background(), []clique.Job[S]{job})
	return err
}

func start[S clique.State](job clique.Job[S], nodes nodes[S], limit int) *Stepper[S] {
	n := job.Nodes
	s := &Stepper[S]{
		name: job.Name, nodes: nodes, limit: limit, states: make([]S, n), done: make([]bool, n),
		inboxes: make([][]clique.Message, n), outboxes: make([][]clique.Message, n),
	}
	for node := 0; node < n && s.failure == nil; node++ {
		s.states[node], s.failure = nodes.input(node)
	}
	return s
}

// Round returns the round that Step runs next, or the one that failed.
func (s *Stepper[S]) Round() int { return s.round }

// Done reports whether every node has its output.
func (s *Stepper[S]) Done() bool { return !slices.Contains(s.done, false) }

// States returns each node's present state; once the job is Done, these are its
// outputs. They are not deep copies: later rounds may change what they point to.
func (s *Stepper[S]) States() []S { return slices.Clone(s.states) }

// Inbox returns the words that were sent to a node in the last round, as its
// next Step sees them: by sender, then in the order sent. It is nil if there are
// none, or if there is no such node.
func (s *Stepper[S]) Inbox(node int) []clique.Message { return box(s.inboxes, node) }

// Outbox is like Inbox for the words that a node sent in the last round: by
// receiver, then in the order sent.
func (s *Stepper[S]) Outbox(node int) []clique.Message { return box(s.outboxes, node) }

func box(boxes [][]clique.Message, node int) []clique.Message {
	if node < 0 || node >= len(boxes) || len(boxes[node]) == 0 {
		return nil
	}
	return slices.Clone(boxes[node])
}

// Step runs one round: Step on every node that is not done, then Send on those
// that still are not. It does nothing once the job is Done.
//
// If the job fails, this and all later calls return its [*clique.JobError]. The
// states stay as the round left them, and the inboxes as it found them.
func (s *Stepper[S]) Step() error { return s.RunTo(s.round + 1) }

// RunTo calls Step until the given round is the next one, or the job is Done or
// has failed. Pass [math.MaxInt] to run to the end.
func (s *Stepper[S]) RunTo(round int) error {
	for s.failure == nil && s.round < round && !s.Done() {
		s.failure = s.advance()
	}
	return s.err()
}

func (s *Stepper[S]) err() error {
	f := s.failure
	if f == nil {
		return nil
	}
	cause := f.Err
	if s.name != "" {
		cause = fmt.Errorf("%q: %w", s.name, cause)
	}
	return &clique.JobError{Node: f.Node, Round: f.Round, Err: cause}
}

// advance looks for faults in the order in which the schedulers rank them.
func (s *Stepper[S]) advance() *Failure {
	for node, state := range s.states {
		if s.done[node] {
			continue
		}
		next, done, f := s.nodes.step(place{node, s.round}, state, s.inboxes[node])
		if f != nil {
			return f
		}
		s.states[node], s.done[node] = next, done
	}
	if late := slices.Index(s.done, false); late >= 0 && s.round >= s.limit {
		return place{late, s.round}.breaks(RuleRounds, engine.TooLong(s.limit))
	}
	if f := s.exchange(); f != nil {
		return f
	}
	s.round++
	return nil
}

func (s *Stepper[S]) exchange() *Failure {
	n := len(s.states)
	inboxes, outboxes := make([][]clique.Message, n), make([][]clique.Message, n)
	for node, state := range s.states {
		if s.done[node] {
			continue
		}
		sent, f := s.nodes.send(place{node, s.round}, state)
		if f != nil {
			return f
		}
		outboxes[node] = sent
		for _, m := range sent {
			inboxes[m.To] = append(inboxes[m.To], m)
		}
	}
	for node, inbox := range inboxes {
		if len(inbox) > n {
			return place{node, s.round}.breaks(RuleModel, engine.ReceivedTooMuch(len(inbox), n))
		}
	}
	s.inboxes, s.outboxes = inboxes, outboxes
	return nil
}

// String shows every node's state and inbox, a node to a line, and cuts long
// ones short. An inbox reads sender:[words]. The format may change.
func (s *Stepper[S]) String() string {
	var b strings.Builder
	switch {
	case s.failure != nil:
		fmt.Fprintf(&b, "failed in round %d", s.round)
	case s.Done():
		fmt.Fprintf(&b, "done in round %d", s.round-1)
	default:
		fmt.Fprintf(&b, "before round %d", s.round)
	}
	for node, state := range s.states {
		fmt.Fprintf(&b, "\n  node %d: %s", node, show(state))
		if s.done[node] {
			b.WriteString(" done")
		} else if len(s.inboxes[node]) > 0 {
			b.WriteString(" inbox " + showInbox(s.inboxes[node]))
		}
	}
	return b.String()
}
