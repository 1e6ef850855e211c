package mis

import "github.com/clique/clique"

// notice is a word whose arrival is the whole message.
const notice clique.Word = 1

// tells reports whether the node has news for its neighbours in this round.
func (s *State) tells() bool {
	return s.stage == joined && s.status == inSet || s.stage == left && s.status == outOfSet
}

func (s *State) sendToNeighbours(out *clique.Outbox, w clique.Word) {
	for _, u := range s.neighbours {
		out.Send(int(u.id), w)
	}
}

func (p protocol) Send(v *clique.Node, s *State, out *clique.Outbox) {
	n, f := v.N(), fieldsFor(v.N())
	switch s.stage {
	case degrees:
		out.Send(leaderID, clique.Word(len(s.neighbours)))
	case deal, orders, verdict:
		if s.leader != nil {
			s.leader.send(v, s.stage, out)
		}
	case ranks:
		if p.broadcastRanks {
			out.Broadcast(clique.Word(s.rank))
		} else {
			s.sendToNeighbours(out, clique.Word(s.rank))
		}
	case census:
		offer := 0 // for a candidate, one more than its uploads
		if s.candidate(n) {
			offer = 1 + s.uploads(n)
		}
		out.Send(leaderID, f.join(int32(len(s.neighbours)), int32(offer)))
	case upload:
		if s.turn != 1 {
			return
		}
		limit := threshold(n, s.divisor)
		for _, u := range s.neighbours {
			if s.rank < u.rank && u.rank < limit {
				out.Send(leaderID, f.join(s.rank, u.id))
			}
		}
	case joined, left:
		if s.tells() {
			s.sendToNeighbours(out, notice)
		}
	case gather:
		if s.ball != nil {
			for _, id := range s.ball.frontier {
				out.Send(int(id), s.ball.records...)
			}
		}
	case survey:
		frontier, size := s.ball.sizes()
		out.Send(leaderID, f.join(int32(frontier), int32(min(size, n+1))))
	}
}

// MsgCounts is exact for the words sent. For those received it is exact where a
// node can know, and otherwise counts every node that might send.
func (p protocol) MsgCounts(v *clique.Node, s *State) (send, recv int) {
	n, degree, l := v.N(), len(s.neighbours), s.leader
	switch s.stage {
	case degrees:
		return 1, countIf(l != nil, n)
	case census, survey:
		return 1, l.memberCount()
	case deal, orders:
		return l.memberCount(), 1
	case ranks:
		if p.broadcastRanks {
			return n, n
		}
		return degree, degree
	case upload:
		if s.turn == 1 {
			send = s.uploads(n)
		}
		if l != nil {
			recv = int(l.intake[0])
		}
		return send, recv
	case verdict:
		return l.winnerCount(), countIf(s.candidate(n), 1)
	case joined:
		if s.status == active { // only a candidate can have joined
			return 0, s.countRanks(0, threshold(n, s.divisor))
		}
		return degree, 0
	case left:
		return countIf(s.tells(), degree), degree
	default: // gather
		frontier, size := s.ball.sizes()
		return frontier * size, frontier * int(s.arg)
	}
}

func countIf(condition bool, count int) int {
	if condition {
		return count
	}
	return 0
}
