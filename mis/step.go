package mis

import (
	"fmt"

	"github.com/clique/clique"
)

type protocol struct{ broadcastRanks bool }

// Step reads what the stage that has just ended delivered, and enters the next.
func (protocol) Step(v *clique.Node, s *State, in clique.Inbox) (*State, error) {
	switch s.stage {
	case start:
		if v.ID() == leaderID {
			s.leader = &leader{}
		}
		s.joinIfAlone()
		s.stage = degrees
	case degrees, census, survey:
		s.afterReports(v, in)
	case deal, orders:
		words := in.From(leaderID)
		if len(words) != 1 {
			return s, fmt.Errorf("mis: the leader sent %d words, want 1", len(words))
		}
		if f := fieldsFor(v.N()); s.stage == deal {
			s.rank, s.divisor = f.split(words[0])
			s.stage = ranks
		} else {
			o, turn := readOrder(f, words[0])
			s.obey(v, o, turn)
		}
	case ranks:
		s.learnRanks(in)
		s.phase, s.stage = Greedy, census
	case upload:
		if s.leader != nil {
			s.leader.collect(v.N(), in)
		}
		s.turn, s.arg = max(s.turn-1, 0), s.arg-1
		s.uploadOrJudge(v)
	case verdict:
		s.afterVerdict(in)
	case gather:
		s.afterGather(v, in)
	case joined:
		s.afterJoined(in)
	case left:
		s.afterLeft(in)
	}
	if s.status != active && s.neighbours == nil && s.leader == nil {
		s.finish()
	}
	return s, nil
}

func (s *State) joinIfAlone() {
	if s.neighbours == nil {
		s.decide(inSet)
	}
}

// afterReports lets the leader plan, while the other members wait for its word.
func (s *State) afterReports(v *clique.Node, in clique.Inbox) {
	work := true
	if l := s.leader; l != nil {
		switch s.stage {
		case degrees:
			work = l.open(v.N(), in)
		case census:
			work = l.plan(v.N(), in, s.phase == Greedy)
		default:
			l.planBalls(v.N(), in, s.exchanges)
		}
	}
	switch {
	case !work:
		s.finish()
	case s.stage == degrees:
		s.stage = deal
	default:
		s.stage = orders
	}
}

func (s *State) obey(v *clique.Node, o order, turn int32) {
	s.turn, s.arg = turn, o.arg
	switch o.task {
	case runGreedy:
		s.uploadOrJudge(v)
	case growBalls:
		if s.exchanges == 0 && s.status == active {
			s.ball = newBall(v.ID(), v.Rand().Uint64N(1<<coinBits), s.neighbours)
		}
		s.phase, s.stage = Simulation, gather
	case simulate:
		s.simulate(v, int(o.arg))
	}
}

// uploadOrJudge enters another upload round or, after the last, the verdict.
func (s *State) uploadOrJudge(v *clique.Node) {
	if s.arg > 0 {
		s.stage = upload
		return
	}
	if s.leader != nil {
		s.leader.judge(v.N())
	}
	s.stage = verdict
}

func (s *State) afterVerdict(in clique.Inbox) {
	if in.Len() > 0 {
		s.decide(inSet)
	}
	if s.divisor == 1 { // all were candidates, so nobody needs to be told more
		s.decide(outOfSet)
		s.finish()
		return
	}
	s.stage = joined
}

func (s *State) afterGather(v *clique.Node, in clique.Inbox) {
	if s.ball != nil {
		s.ball.merge(in)
	}
	if s.exchanges++; s.exchanges == maxExchanges {
		s.simulate(v, maxIterations)
		return
	}
	s.stage = survey
}

func (s *State) simulate(v *clique.Node, iterations int) {
	if s.ball != nil && s.ball.joins(v.ID(), iterations) {
		s.decide(inSet)
	}
	s.ball, s.divisor, s.stage = nil, 1, joined
}

func (s *State) afterJoined(in clique.Inbox) {
	if s.status == inSet {
		s.neighbours = nil
	} else if in.Len() > 0 {
		s.forget(in)
		s.decide(outOfSet)
	}
	s.stage = left
}

func (s *State) afterLeft(in clique.Inbox) {
	if s.status == active {
		s.forget(in)
		s.joinIfAlone()
	} else {
		s.neighbours = nil
	}
	if s.phase == Simulation {
		s.phase = WrapUp // which is the greedy steps again, on all ranks
	}
	s.divisor, s.stage = nextDivisor(s.divisor), census
}
