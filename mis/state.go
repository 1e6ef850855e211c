package mis

import "github.com/clique/clique"

// leaderID is the node that acts as the leader. It is a vertex like any other,
// and mails its own reports to itself.
const leaderID = 0

// A stage is a kind of round, named for what is sent in it. All nodes that are
// still running are in the same stage.
type stage uint8

const (
	start   stage = iota // before round 0
	degrees              // members to leader: degree
	deal                 // leader to members: rank and Δ
	ranks                // to neighbours: rank
	census               // members to leader: degree, and edges to upload
	orders               // leader to members: an order
	upload               // candidates to leader: edges, for as many rounds as that takes
	verdict              // leader to the candidates that join
	joined               // to neighbours: I am in the set
	left                 // to neighbours: I am out
	gather               // to the frontier: ball
	survey               // members to leader: sizes of frontier and ball
	done
)

type status uint8

const (
	active status = iota
	inSet
	outOfSet
)

// State is the memory of one node. Read a job's final states with [Answer] or
// [Decisions].
type State struct {
	// Empty slices are nil throughout, so that a state has one representation.

	stage     stage
	status    status
	phase     Phase // in progress
	decidedIn Phase
	exchanges uint8 // of balls, so far

	rank    int32 // from 0
	divisor int32 // of n, which gives the rank threshold
	turn    int32 // in upload: counts down to 1, when the node uploads
	// arg is the argument of the last order. In upload it counts down the
	// rounds that are left.
	arg int32

	// neighbours are the active ones, by ascending id. A decided node keeps
	// them until it has told them.
	neighbours []neighbour
	ball       *ball   // during Simulation
	leader     *leader // at leaderID
}

type neighbour struct{ id, rank int32 }

// Done reports whether the node has stopped.
func (s *State) Done() bool { return s != nil && s.stage == done }

func (s *State) decide(status status) {
	if s.status == active {
		s.status, s.decidedIn = status, s.phase
	}
}

// finish drops all but the output.
func (s *State) finish() { *s = State{stage: done, status: s.status, decidedIn: s.decidedIn} }

// candidate reports whether the node takes part in the leader's next greedy steps.
func (s *State) candidate(n int) bool {
	return s.status == active && s.rank < threshold(n, s.divisor)
}

// countRanks returns the number of neighbours with a rank in [lo, hi).
func (s *State) countRanks(lo, hi int32) int {
	count := 0
	for _, u := range s.neighbours {
		if lo <= u.rank && u.rank < hi {
			count++
		}
	}
	return count
}

// uploads returns the number of edges from a candidate to later candidates.
func (s *State) uploads(n int) int { return s.countRanks(s.rank+1, threshold(n, s.divisor)) }

// learnRanks reads the neighbours' ranks. Other nodes' may be there too.
func (s *State) learnRanks(in clique.Inbox) {
	rest := s.neighbours
	for sender, rank := range in.All() {
		if len(rest) > 0 && int(rest[0].id) == sender {
			rest[0].rank, rest = int32(rank), rest[1:]
		}
	}
}

// forget removes the neighbours that sent a word.
func (s *State) forget(in clique.Inbox) {
	kept, rest := s.neighbours[:0], s.neighbours
	for sender := range in.All() {
		for ; len(rest) > 0 && int(rest[0].id) <= sender; rest = rest[1:] {
			if int(rest[0].id) != sender {
				kept = append(kept, rest[0])
			}
		}
	}
	if s.neighbours = append(kept, rest...); len(s.neighbours) == 0 {
		s.neighbours = nil
	}
}
